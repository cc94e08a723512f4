// Draws a song for the stage, as large as it fits.

import { drawBar } from "../chart/bar.js";
import { element, pretty } from "../draw.js";

/** @import { Written } from "../song/shapes.js" */
/** @import { OnStage, Row } from "./shapes.js" */

const ZOOMS = [2, 1.8, 1.6, 1.45, 1.3, 1.15, 1, 0.9];
const SCROLLED_WIDTH_PX = 620; // before the zoom
const NARROWEST_COLUMN_PX = 380; // before the zoom

/** @type {(song: OnStage, written: Written) => HTMLElement} */
function drawWritten({ bars }, written) {
  const bar = bars[written.played[0]];
  const chords = bar.chords.map((chord, at) => ({
    ...chord,
    new: at ? chord.new : written.struck,
    doubted: false,
    mended: false,
  }));
  const box = drawBar({ ...bar, chords }, written);
  if (bar.note) box.querySelector(".above")?.append(element("i", "note", bar.note));
  return box;
}

/** @type {(song: OnStage, line: Written[]) => HTMLElement} */
function drawSystem(song, line) {
  const openings = new Set(line.flatMap(({ played }) => played.flatMap((index) => song.words.openings[index] ?? [])));
  const system = element("div", "system", ...line.map((written) => drawWritten(song, written)));
  return element(
    "div",
    "",
    system,
    openings.size ? element("p", "quoted", element("bdi", "", [...openings].join(" / "))) : "",
  );
}

/** @param {Row} row */
function drawRow(row) {
  if ("remark" in row) return element("p", "quoted", row.remark);
  if ("bars" in row) return element("p", "bars", ...row.bars.map((names) => element("b", "", pretty(names.join(" ")))));
  const chorded = row.pieces.some(([chord]) => chord);
  const pieces = row.pieces.map(([chord, words]) => {
    const piece = element("span", "", words);
    piece.dataset.chord = chord && `\u2066${pretty(chord)}\u2069`; // isolated, for words that run from the right
    return piece;
  });
  return Object.assign(element("p", chorded ? "sung chorded" : "sung", ...pieces), { dir: "auto" });
}

/**
 * Words that are not timed have none, and come after the chart.
 * @param {OnStage} song
 */
export const hasOwnChords = ({ singer, words }) => singer.length > 0 && Object.keys(words.openings).length > 0;

/** @param {OnStage} song */
export function drawSong(song) {
  const parts = song.singer.map(({ label, rows }) =>
    element("div", "part", label && element("h3", "", label), ...rows.map(drawRow)),
  );
  return [...(hasOwnChords(song) ? [] : song.lines.map((line) => drawSystem(song, line))), ...parts];
}

/**
 * What fits at no size is scrolled.
 * @type {(sheet: HTMLElement, room: HTMLElement) => void}
 */
export function fit(sheet, room) {
  /** @type {(zoom: number, columns: number) => boolean} */
  function fits(zoom, columns) {
    Object.assign(sheet.style, { zoom: String(zoom), columnCount: String(columns) });
    return room.scrollHeight <= room.clientHeight;
  }
  const most = (/** @type {number} */ zoom) => Math.floor(room.clientWidth / zoom / NARROWEST_COLUMN_PX);
  const fitted = ZOOMS.some((zoom) => [1, 2, 3].some((columns) => columns <= most(zoom) && fits(zoom, columns)));
  if (!fitted) fits(Math.min(Math.max(room.clientWidth / SCROLLED_WIDTH_PX, 1), ZOOMS[0]), 1);
}
