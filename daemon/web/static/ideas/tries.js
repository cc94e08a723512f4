// The ideas of a session as the daemon gives them, and sums on their tries. Times are seconds of the take.

/** @typedef {{ start: number, end: number }} Span */
/** @typedef {Span & { starred: boolean }} Try */

/**
 * @typedef {object} Idea Its own times are those of its best try.
 * @property {number} idea
 * @property {number} start
 * @property {number} end
 * @property {string | null} key
 * @property {number | null} tempo
 * @property {string[]} chords
 * @property {Try[]} tries
 */

/**
 * @typedef {object} Timeline
 * @property {import("../library/session.js").Session} session
 * @property {"notes" | "sound" | "voicings"} take What there is to play.
 * @property {Idea[]} ideas
 */

/** @typedef {{ idea: Idea, one: Try }} TryAt */

/** @param {number} idea */
export const colourOf = (idea) => `hsl(${(idea * 137.5 + 240) % 360} 55% 52%)`;

/** @type {(ideas: Idea[]) => TryAt[]} In order of time. */
export const allTries = (ideas) =>
  ideas.flatMap((idea) => idea.tries.map((one) => ({ idea, one }))).sort((a, b) => a.one.start - b.one.start);

/** @type {(ideas: Idea[], time: number) => TryAt | undefined} */
export function nearestTry(ideas, time) {
  /** @param {TryAt} each */
  const distance = ({ one }) => Math.max(one.start - time, time - one.end);
  return allTries(ideas).sort((a, b) => distance(a) - distance(b))[0];
}

/**
 * Two times in order, each moved to the edge of a try if one is within reach.
 * @type {(ideas: Idea[], times: number[], reach: number) => Span}
 */
export function snapped(ideas, times, reach) {
  /** @type {(time: number, edge: keyof Span) => number} */
  function snap(time, edge) {
    const edges = allTries(ideas).map(({ one }) => one[edge]);
    const [nearest] = edges.sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
    return Math.abs(nearest - time) <= reach ? nearest : time;
  }
  return { start: snap(Math.min(...times), "start"), end: snap(Math.max(...times), "end") };
}

/**
 * Where the stars of a try may lie: up to the start of the next.
 * @type {(ideas: Idea[], one: Try, length: number) => Span}
 */
export function starsOf(ideas, one, length) {
  const next = allTries(ideas).find((each) => each.one.start > one.start);
  return { start: Math.max(one.start - 0.001, 0), end: next ? next.one.start - 0.002 : length + 1 };
}

/**
 * The first row in view and the one after the last, with a few to spare.
 * @type {(count: number, rowHeight: number, top: number, viewHeight: number) => [number, number]}
 */
export function rowsInView(count, rowHeight, top, viewHeight) {
  /** @param {number} row */
  const within = (row) => Math.min(Math.max(row, 0), count);
  return [within(Math.floor(-top / rowHeight) - 3), within(Math.ceil((viewHeight - top) / rowHeight) + 3)];
}
