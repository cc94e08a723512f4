// Under "More" in the card: a note on the bar, its bar line and metre, and making its pass the same as another.

import { addToBars } from "../chart/sheet.js";
import { byId, element } from "../draw.js";
import { passes, sameBar, sectionAround } from "../song/bars.js";
import * as edits from "../song/edits.js";
import { model, queueEdit } from "../song/model.js";
import { foldedWith, writtenAs } from "../song/reading.js";
import { cardState, closing } from "./card.js";
import { meterOptions } from "./key-and-bars.js";

/** @import { Sheet } from "../song/shapes.js" */

const note = byId("note", HTMLInputElement);
const [meter, sameAs] = ["bar-meter", "same-as"].map((id) => byId(id, HTMLSelectElement));
let filledFrom = /** @type {Sheet | null} */ (null);

/**
 * The other passes of the section, but for those that are folded with this one and so are the same already.
 * @type {(sheet: Sheet, index: number) => HTMLOptionElement[]}
 */
function otherPasses(sheet, index) {
  const { first, last } = sectionAround(sheet, index);
  /** @param {number} start */
  const isSame = (start) =>
    sheet.bars.slice(first, last + 1).every((_, at) => foldedWith(sheet, first + at).includes(start + at));
  return passes(sheet, first)
    .filter((start) => !isSame(start))
    .map(
      (start) =>
        new Option(
          `${writtenAs(sheet, start).label || sheet.bars[start].section} at bar ${sheet.bars[start].number}`,
          String(start),
        ),
    );
}

function fill() {
  const { sheet, chosen } = model.now;
  if (!sheet) return;
  const bar = sheet.bars[chosen.index];
  filledFrom = sheet;
  note.value = bar.note;
  meter.replaceChildren(...meterOptions(bar.meter));
  sameAs.replaceChildren(...otherPasses(sheet, chosen.index));
  byId("same-form").hidden = !sameAs.length;
  byId("bar-line").hidden = chosen.beat === 0;
}

cardState.watch(() => {
  byId("more", HTMLDetailsElement).open = false;
});
byId("more-title").onclick = fill;
model.watch((now, before) => {
  const moved = now.chosen.index !== before.chosen.index || now.chosen.beat !== before.chosen.beat;
  if (moved && document.activeElement !== note && !byId("editor").hidden) fill();
});

byId("note-form").onsubmit = closing((sheet, { index }) => {
  const others = byId("every-pass", HTMLInputElement).checked ? foldedWith(sheet, index) : [];
  const text = note.value.trim();
  if (text || sheet.bars[index].note) queueEdit(edits.setNote(sheet, [index, ...others], text));
});
byId("bar-line").onclick = closing((sheet, chosen) => queueEdit(edits.startBar(sheet, chosen)));
byId("meter-form").onsubmit = closing((sheet, { index }) => {
  if (meter.value !== sheet.bars[index].meter) queueEdit(edits.setBarMeter(sheet, index, meter.value));
});
byId("same-form").onsubmit = closing((sheet, { index }) => {
  queueEdit(edits.copyPass(sheet, index, sameBar(Number(sameAs.value), filledFrom ?? sheet, sheet)));
});

addToBars(
  (sheet, { played }) => sheet.bars[played[0]].note,
  (box, text) => box.querySelector(".above")?.append(element("i", "note", text)),
);
