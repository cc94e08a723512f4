// How the chart is written, on the page and in every download. The choices are kept with the song.

import { byId } from "../draw.js";
import { arrange } from "../song/edits.js";
import { onSheet, queueEdit } from "../song/model.js";
import { bindField, fillMenu } from "./fields.js";
import { addKeys } from "./keys.js";

/** @import { Sheet } from "../song/shapes.js" */

const HIGHEST_CAPO = 12;
const OCTAVE = 12;

const menus = Object.fromEntries([...byId("printing").querySelectorAll("select")].map((menu) => [menu.name, menu]));

/** @param {Sheet} sheet */
function transpositions({ arrangement }) {
  const usual = Array.from({ length: 2 * OCTAVE - 1 }, (_, at) => OCTAVE - 1 - at);
  return [...new Set([...usual, Number(arrangement.transpose ?? 0)])].map((semitones) =>
    semitones
      ? new Option(`${semitones > 0 ? "+" : "−"}${Math.abs(semitones)}`, String(semitones))
      : new Option("None", ""),
  );
}

/** @param {Sheet} sheet */
function melodies({ channels, parts }) {
  const lines = channels.map((at) => new Option(parts[at] ? `${parts[at]} (${at})` : `Channel ${at}`, String(at)));
  return [new Option("None", ""), new Option("As found", "top"), ...(lines.length > 1 ? lines : [])];
}

onSheet((sheet) => {
  if (!sheet) return;
  fillMenu(menus.transpose, transpositions(sheet));
  fillMenu(menus.melody, melodies(sheet));
  menus.melody.disabled = !sheet.channels.length;
});

for (let fret = 1; fret <= HIGHEST_CAPO; fret++) menus.capo.append(new Option(`Fret ${fret}`, String(fret)));
for (const [name, menu] of Object.entries(menus)) {
  /** @param {Sheet} sheet */
  const read = (sheet) => sheet.arrangement[name] ?? (name === "notation" ? sheet.notation : "");
  bindField(menu, read, (value) => arrange(name, value));
}
byId("to-print").onclick = () => {
  scrollBy({ top: byId("print").getBoundingClientRect().top - byId("playing").offsetHeight, behavior: "smooth" });
};
addKeys("R", "fold or write out repeats", {
  r: ({ arrangement }) => queueEdit(arrange("repeats", arrangement.repeats === "false" ? "" : "false")),
});
