// The timeline that is open, and what the user does to it.

import { api } from "../daemon.js";
import { causeOf } from "../draw.js";
import { Store } from "../store.js";
import { complain } from "../toast.js";
import { starsOf } from "./tries.js";

/** @import { Span, Timeline, Try } from "./tries.js" */

/**
 * @typedef {object} Open
 * @property {number | null} id
 * @property {Timeline | null} timeline
 * @property {string} problem
 * @property {Record<number, number>} chosen By idea: the start of the try that is shown in place of the best.
 * @property {number | null} marked The idea that was last played or looked for.
 * @property {Span | null} range
 * @property {Span | null} playing
 */

/** @type {Open} */
export const CLOSED = { id: null, timeline: null, problem: "", chosen: {}, marked: null, range: null, playing: null };

export const open = new Store(CLOSED);

let loads = 0;

export async function load() {
  const [{ id }, own] = [open.now, ++loads];
  const answer = await api(`/api/sessions/${id}/ideas`).then(
    (timeline) => ({ timeline, problem: "" }),
    (error) => ({ problem: causeOf(error) }),
  );
  if (own === loads && id === open.now.id) open.set(answer);
}

/** @param {Try} one */
export async function toggleStar(one) {
  const { id, timeline } = open.now;
  if (!timeline) return;
  const { start, end } = starsOf(timeline.ideas, one, timeline.session.length);
  /** @type {import("../daemon.js").Asking} */
  const asking = one.starred
    ? { method: "DELETE", query: { from: start.toFixed(3), to: end.toFixed(3) } }
    : { method: "POST", query: { at: ((one.start + one.end) / 2).toFixed(3) } };
  await api(`/api/sessions/${id}/stars`, asking).then(load, (error) => complain(causeOf(error)));
}
