// Times the words: the song plays, and the user taps as each line begins. The taps of one playing are one edit.

import { addKeys } from "../desk/keys.js";
import { dropDraft, finishTyping, holdDraft, saveDraft } from "../drafts.js";
import { playback, playFrom, position } from "../player/player.js";
import { placeAt } from "../song/bars.js";
import { model, queueEdit } from "../song/model.js";
import { Store } from "../store.js";
import { mendLines } from "./lines.js";

/** @import { LineEdit } from "./shapes.js" */

const RUN_UP_S = 3;

/** The index of the line that the next tap is for. */
export const tapping = new Store({ next: /** @type {number | null} */ (null) });

/** @type {LineEdit[]} */
let taps = [];
let goingBack = false;

/** @param {LineEdit[]} all */
function hold(all) {
  const { song } = model.now;
  taps = all;
  if (!all.length) dropDraft(tapping);
  else
    holdDraft(tapping, () => {
      taps = [];
      queueEdit(mendLines(all), { song });
    });
}

/** @param {number} time */
export function playUpTo(time) {
  if (!model.now.sheet) return;
  goingBack = true;
  playback.set({ loopAt: null });
  playFrom(placeAt(model.now.sheet, Math.max(time - RUN_UP_S, 0)).index);
  goingBack = false;
}

// From the first line that has no time, or else from the top.
export function beginTapping() {
  finishTyping();
  const lines = model.now.sheet?.words.lines ?? [];
  if (!lines.length) return;
  const next = Math.max(
    lines.findIndex(({ start }) => start === null),
    0,
  );
  playUpTo(lines[next - 1]?.start ?? 0);
  tapping.set({ next });
}

function finish() {
  saveDraft(tapping);
  tapping.set({ next: null });
}

export function tap() {
  const [{ next }, now, lines] = [tapping.now, position(), model.now.sheet?.words.lines ?? []];
  if (next === null || !now || !lines[next]) return;
  hold([...taps, { line: next, was: lines[next].text, start: Math.max(Math.round(100 * now.time) / 100, 0) }]);
  if (next + 1 < lines.length) tapping.set({ next: next + 1 });
  else finish();
}

export function takeTapBack() {
  const last = taps.at(-1);
  if (!last) return;
  hold(taps.slice(0, -1));
  tapping.set({ next: last.line });
  playUpTo(last.start ?? 0);
}

playback.watch(
  ({ playing }, before) => before.playing && !playing && !goingBack && tapping.now.next !== null && finish(),
);
addKeys("T, Shift+T", "while timing the words: a line begins; take that back", { t: tap, "Shift+t": takeTapBack });
