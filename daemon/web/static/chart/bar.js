// Draws a bar: the one way, for the last bars of what is being played and for a song.

import { dotted, element, NO_CHORD, pretty, symbol } from "../draw.js";
import { beatName, beatsOf } from "../song/bars.js";

/** @import { Bar, Chord, Written } from "../song/shapes.js" */

const MOST_BEATS_IN_HALF_A_LINE = 5; // on a phone
const LETTERS_TO_A_BEAT = 2.5;

/** @param {Chord} chord In beats that are wide enough for a finger. */
const roomFor = (chord) => Math.max(beatsOf(chord).length, chord.name.length / LETTERS_TO_A_BEAT);

/** @type {(bar: Bar, chord: Chord) => HTMLElement} */
function drawBeats(bar, chord) {
  const state = chord.doubted ? ", doubted" : chord.mended ? ", corrected" : "";
  const buttons = beatsOf(chord).map((beat) => {
    const button = element("button", Number.isInteger(beat) ? "" : "offbeat");
    button.tabIndex = -1;
    button.dataset.beat = String(beat);
    button.ariaLabel = `Bar ${bar.number}, beat ${beatName(beat)}: ${chord.name}${state}`;
    button.style.flexGrow = String(Math.min(Math.floor(beat + 1), chord.end) - beat);
    return button;
  });
  return element("span", "beats", ...buttons);
}

/** @param {Chord} chord */
function drawChord(chord) {
  const cell = element("span", "chord", chord.new || chord.name !== NO_CHORD ? symbol(chord.name) : "", " ");
  cell.classList.toggle("held", !chord.new);
  cell.classList.toggle("doubted", chord.doubted);
  cell.classList.toggle("mended", chord.mended);
  cell.classList.toggle("pending", Boolean(chord.pending));
  cell.style.flexGrow = String(chord.end - chord.beat);
  return cell;
}

/** @type {(bar: Bar, signs: Written) => HTMLElement} */
function drawAbove(bar, signs) {
  const changes = dotted(...signs.changes.map((text) => (text.startsWith("Key") ? pretty(text) : text)));
  const above = element("div", "above");
  if (signs.label) above.append(element("b", "label", signs.label));
  if (signs.opens_ending) above.append(element("b", "", signs.ending));
  above.append(element("span", "number", String(bar.number)));
  if (changes) above.append(element("span", "words", changes));
  if (signs.times > 2) above.append(element("b", "times", `×${signs.times}`));
  return above;
}

/**
 * With `signs` it is a bar of a song, whose beats can be chosen.
 * @type {(bar: Bar, signs?: Written) => HTMLElement}
 */
export function drawBar(bar, signs) {
  const cells = bar.chords.map(drawChord);
  const letters = cells.reduce((sum, cell) => sum + cell.textContent.length, 0);
  const staff = element("div", "staff", ...cells);
  const box = element("div", "measure", staff);
  staff.style.setProperty("--letters", String(letters));
  box.dataset.number = String(bar.number);
  if (!signs) return box;
  for (const [at, cell] of cells.entries()) cell.append(drawBeats(bar, bar.chords[at]));
  box.prepend(drawAbove(bar, signs));
  box.append(element("div", "below"));
  const classes = {
    opens: signs.opens_repeat,
    closes: signs.times,
    ending: signs.ending,
    "opens-ending": signs.opens_ending,
    crowded: bar.chords.reduce((sum, chord) => sum + roomFor(chord), 0) > MOST_BEATS_IN_HALF_A_LINE,
  };
  for (const [name, has] of Object.entries(classes)) box.classList.toggle(name, Boolean(has));
  return box;
}
