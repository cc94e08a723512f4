// Draws the open song's chart from the model, with the chosen beat and whatever other parts add to its bars.

import { around, byId, element } from "../draw.js";
import { chordAt, NEAR_BEATS } from "../song/bars.js";
import { model } from "../song/model.js";
import { doubtedIn, writtenAs } from "../song/reading.js";
import { drawBar } from "./bar.js";

/** @import { Bar, Range, Sheet, Written } from "../song/shapes.js" */

const BARS_TO_A_LINE = 4;

const list = byId("sheet");
/** @type {{ read: (sheet: Sheet, written: Written) => unknown, draw: (box: HTMLElement, value: any) => void }[]} */
const additions = [];
/** @type {Map<string, number[]>} */
const marks = new Map();
/** @type {Map<string, HTMLElement>} By all that a line shows, so that a correction redraws only its own. */
let lines = new Map();
/** @type {Map<number, HTMLElement>} By the index of each bar that it stands for. */
const boxes = new Map();
/** @type {HTMLElement | undefined} */
let chosenBeat;

/** @param {number} index */
export const barBox = (index) => boxes.get(index);
export const chosenButton = () => chosenBeat;

/**
 * A written bar shows what is doubted or mended in any of its passes.
 * @type {(sheet: Sheet, written: Written) => Bar}
 */
function asWritten(sheet, written) {
  const bar = sheet.bars[written.played[0]];
  const chords = bar.chords.map((chord, at) => ({
    ...chord,
    others: [],
    voicing: null,
    new: at || chord.pending ? chord.new : written.struck,
    doubted: doubtedIn(sheet, written, chord.beat) !== undefined,
    mended: written.played.some((index) => chordAt(sheet, { index, beat: chord.beat }).mended),
  }));
  return { ...bar, times: null, chords };
}

/** @type {(sheet: Sheet, line: Written[]) => [string, HTMLElement]} */
function drawLine(sheet, line) {
  const shows = line.map((written) => ({
    written,
    bar: asWritten(sheet, written),
    added: additions.map(({ read }) => read(sheet, written)),
  }));
  const key = JSON.stringify(shows);
  const drawn = lines.get(key);
  if (drawn) return [key, drawn];
  const bars = shows.map(({ written, bar, added }) => {
    const box = drawBar(bar, written);
    box.dataset.index = String(written.played[0]);
    for (const [at, { draw }] of additions.entries()) if (added[at]) draw(box, added[at]);
    return box;
  });
  if (bars.length > BARS_TO_A_LINE) bars[0].classList.add("upbeat"); // with `:has`, each edit would restyle all bars
  return [key, element("li", "system", ...bars)];
}

function showChosen() {
  const { index, beat } = model.now.chosen;
  const buttons = [...(boxes.get(index)?.querySelectorAll("button") ?? [])].filter(({ dataset }) => dataset.beat);
  chosenBeat?.classList.remove("chosen");
  chosenBeat?.setAttribute("tabindex", "-1");
  chosenBeat = buttons.findLast(({ dataset }) => Number(dataset.beat) <= beat + NEAR_BEATS) ?? buttons[0];
  chosenBeat?.classList.add("chosen");
  chosenBeat?.setAttribute("tabindex", "0");
}

function redrawChart() {
  const { sheet } = model.now;
  const hadFocus = list.contains(document.activeElement);
  const before = lines;
  lines = new Map(sheet?.lines.map((line) => drawLine(sheet, line)));
  for (const [key, item] of before) if (!lines.has(key)) item.remove();
  boxes.clear();
  let next = list.firstChild;
  for (const [at, item] of [...lines.values()].entries()) {
    if (item === next) next = next.nextSibling;
    else list.insertBefore(item, next);
    sheet?.lines[at].forEach(({ played }, column) => {
      for (const index of played) boxes.set(index, /** @type {HTMLElement} */ (item.children[column]));
    });
  }
  for (const [name, indexes] of marks) markBars(name, indexes);
  showChosen();
  if (hadFocus) chosenBeat?.focus({ preventScroll: true });
}

/**
 * Adds something to bars, as a rule in their `.above` or `.below`. A bar is drawn again only when its value changes.
 * @template Value
 * @param {(sheet: Sheet, written: Written) => Value} read Gives plain data, or something false for nothing.
 * @param {(box: HTMLElement, value: NonNullable<Value>) => void} draw
 */
export function addToBars(read, draw) {
  additions.push({ read, draw });
}

/**
 * Gives a class to these bars and to no others, also when they are drawn again.
 * @type {(name: string, which: number[] | Range | null) => void}
 */
export function markBars(name, which) {
  const { first = 0, last = -1 } = Array.isArray(which) ? {} : (which ?? {});
  const indexes = Array.isArray(which) ? which : Array.from({ length: last + 1 - first }, (_, at) => first + at);
  for (const box of list.querySelectorAll(`.measure.${name}`)) box.classList.remove(name);
  for (const index of indexes) boxes.get(index)?.classList.add(name);
  marks.set(name, indexes);
}

/**
 * The written bar that an event came from, and the beat if it was one.
 * @param {Event} event
 */
export function pointedAt(event) {
  const [{ sheet }, index] = [model.now, around(event, "#sheet .measure")?.dataset.index];
  if (!sheet || !index) return undefined;
  return { written: writtenAs(sheet, Number(index)), beat: Number(around(event, "[data-beat]")?.dataset.beat ?? 0) };
}

model.watch((now, before) => {
  if (now.sheet !== before.sheet) redrawChart();
  else if (now.chosen !== before.chosen) showChosen();
});
