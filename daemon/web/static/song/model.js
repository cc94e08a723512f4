// The one model of the song that is open, and the one queue through which every edit goes.

import { api, isRefusal, NO_ANSWER } from "../daemon.js";
import { finishTyping } from "../drafts.js";
import { causeOf } from "../draw.js";
import { Store } from "../store.js";
import { complain, toast } from "../toast.js";
import { sameBar, samePlace } from "./bars.js";
import { Queue } from "./queue.js";
import { onBeat } from "./reading.js";
import { Song } from "./song.js";

/** @import { Offer } from "../toast.js" */
/** @import { Edit, Place, Range, Sheet, Step } from "./shapes.js" */

/**
 * @typedef {object} Shown
 * @property {Song | null} song
 * @property {Sheet | null} sheet With the edits that are on their way. None while it loads, or if it cannot.
 * @property {Place} chosen
 * @property {Range | null} range The bars that the user has dragged over.
 * @property {boolean} busy
 */

const LOOK_EVERY_MS = 2000;
const START = { index: 0, beat: 0 };

export const queue = new Queue();

/** @type {Map<string, () => void>} What closes each refusal of the open song's, by the label of what it offers. */
const refusals = new Map();

export const model = new Store(
  /** @type {Shown} */ ({ song: null, sheet: null, chosen: START, range: null, busy: false }),
);

// What is chosen keeps to its moment of the take.
function changed() {
  const { song, sheet: before, chosen, range } = model.now;
  const sheet = song?.sheet ?? null;
  const busy = queue.length > 0;
  if (sheet === before) model.set({ busy });
  else if (!sheet || !before) model.set({ sheet, busy, chosen: sheet ? onBeat(sheet, START) : START, range: null });
  else {
    const ends = range && [range.first, range.last].map((index) => sameBar(index, before, sheet));
    const kept = ends && { first: Math.min(...ends), last: Math.max(...ends) };
    model.set({ sheet, busy, chosen: onBeat(sheet, samePlace(chosen, before, sheet)), range: kept });
  }
}

/** @param {number | null} id */
export function openSong(id) {
  for (const close of refusals.values()) close();
  refusals.clear();
  const song = id === null ? null : new Song(id, { api, queue, memory: sessionStorage, changed });
  model.set({ song, sheet: null, chosen: START, range: null });
  song?.load();
}

/** @param {Place} place */
export function choose(place) {
  if (model.now.sheet) model.set({ chosen: onBeat(model.now.sheet, place) });
}

/**
 * Calls the watcher only when the sheet is another.
 * @param {(sheet: Sheet | null, before: Sheet | null) => void} watcher
 */
export function onSheet(watcher) {
  model.watch((now, before) => now.sheet !== before.sheet && watcher(now.sheet, before.sheet));
}

/** @param {Step} step Its first word gets a capital, unless that is a numeral. */
const inWords = ({ text }) =>
  text.replace(/^(?!b*[iv]+(?:dim|aug)?\b)[a-z](?=[a-z]+[ :])/, (first) => first.toUpperCase());

/**
 * Queues an edit, and tells the user what came of it. Resolves to whether it was saved.
 * @param {Edit} edit
 * @param {object} [how]
 * @param {Song | null} [how.song] The one that is open, unless the edit was begun earlier.
 * @param {() => Offer | undefined} [how.next] What to offer once it is saved.
 * @param {Offer} [how.instead] What to offer if it is refused. Once saved, it ends an earlier offer of that label.
 */
export async function queueEdit(edit, how = {}) {
  const { song = model.now.song, next, instead } = how;
  if (!song) return false;
  try {
    const step = await song.edit(edit);
    if (instead && song === model.now.song) refusals.get(instead.label)?.();
    if (step && !edit.quiet && song === model.now.song) toast(inWords(step), next?.());
    return true;
  } catch (error) {
    const open = song === model.now.song;
    const again = { label: "Try again", accept: () => queueEdit(edit, { ...how, song }) };
    const where = open ? "" : `${song.sheet?.title ?? `Session ${song.id}`}: `;
    const offer = isRefusal(error, NO_ANSWER) ? again : open ? instead : undefined;
    if (offer && offer === instead) {
      refusals.get(offer.label)?.();
      refusals.set(offer.label, complain(causeOf(error), offer));
    } else complain(where + causeOf(error), offer);
    return false;
  }
}

const look = () => document.hidden || model.now.song?.look();

setInterval(look, LOOK_EVERY_MS);
document.addEventListener("visibilitychange", () => (document.hidden ? finishTyping() : look()));
// The request that is under way outlives the page. Those behind it would not.
addEventListener("beforeunload", (event) => {
  finishTyping();
  if (queue.length > 1) event.preventDefault();
});
