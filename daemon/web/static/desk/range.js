// Choosing a run of bars: by dragging or Shift and a click, or with a finger from the card.

import { markBars, pointedAt } from "../chart/sheet.js";
import { button, byId, setText } from "../draw.js";
import { model } from "../song/model.js";
import { inSamePass } from "../song/reading.js";
import { toast } from "../toast.js";
import { closing } from "./card.js";

/** @import { Range, Sheet, Written } from "../song/shapes.js" */

/** @type {number | null} The bar at which a drag began. */
let dragged = null;
let awaitsLastBar = false;

/**
 * Adds a button beside the chosen bars' numbers.
 * @type {(label: string, action: (sheet: Sheet, range: Range) => unknown) => HTMLButtonElement}
 */
export function addRangeAction(label, action) {
  const made = button(label, () => model.now.sheet && model.now.range && action(model.now.sheet, model.now.range));
  byId("range-clear").before(made);
  return made;
}

/**
 * Of a folded bar's passes, the nearest is meant.
 * @type {(from: number, to: Written) => void}
 */
function reach(from, { played }) {
  const end = played.reduce((best, index) => (Math.abs(index - from) < Math.abs(best - from) ? index : best));
  model.set({ range: { first: Math.min(from, end), last: Math.max(from, end) } });
}

byId("sheet").addEventListener("pointerdown", (event) => {
  const [{ sheet, chosen }, at] = [model.now, pointedAt(event)];
  dragged = sheet && at && event.pointerType === "mouse" ? inSamePass(sheet, chosen.index, at.written) : null;
});
byId("sheet").addEventListener("pointermove", (event) => {
  const at = event.buttons === 1 && pointedAt(event);
  if (at && dragged !== null && (model.now.range || !at.written.played.includes(dragged))) reach(dragged, at.written);
});
addEventListener("pointerup", () => {
  dragged = null;
});
byId("paper").addEventListener(
  "click",
  (event) => {
    const at = pointedAt(event);
    if (!at) return;
    if (event.shiftKey || awaitsLastBar) {
      event.stopPropagation();
      reach(model.now.chosen.index, at.written);
      if (awaitsLastBar) toast("");
    }
    awaitsLastBar = false;
  },
  { capture: true },
);
byId("range-start").onclick = closing((_, { index }) => {
  model.set({ range: { first: index, last: index } });
  awaitsLastBar = true;
  toast("Now choose the last bar.");
});
byId("range-clear").onclick = () => model.set({ range: null });

model.watch(({ sheet, range }, before) => {
  if (range === before.range) return;
  awaitsLastBar &&= Boolean(range);
  markBars("ranged", range);
  byId("range").hidden = !range;
  if (!sheet || !range) return;
  const [first, last] = [sheet.bars[range.first].number, sheet.bars[range.last].number];
  setText(byId("range-text"), first === last ? `Bar ${first}` : `Bars ${first} to ${last}`);
});
