// Which bar is played after which, and what stretch of the take each one is.

import { sectionAround } from "../song/bars.js";

/** @import { Range, Sheet } from "../song/shapes.js" */

const LONGEST_BAR_S = 30; // the rest of a longer one is a pause
const LOOP_BARS = 4; // where there are no sections

/** @type {(sheet: Sheet, index: number) => Range} */
export function loopAround(sheet, index) {
  if (sheet.bars.some((bar) => bar.section)) return sectionAround(sheet, index);
  const first = index - (index % LOOP_BARS);
  return { first, last: Math.min(first + LOOP_BARS, sheet.bars.length) - 1 };
}

/**
 * The next bar that was played; -1 at the end.
 * @type {(sheet: Sheet, index: number, loop: Range | null) => number}
 */
export function following({ bars }, index, loop) {
  const next = bars.findIndex((bar, at) => at > index && bar.times);
  const goesRound = loop && index <= loop.last && (next < 0 || next > loop.last);
  return goesRound ? bars.findIndex((bar, at) => at >= loop.first && bar.times) : next;
}

/**
 * The times in the take of a bar's beats and of its end.
 * @type {(sheet: Sheet, index: number) => number[]}
 */
export function beatTimes({ bars }, index) {
  const times = bars[index].times ?? [0, 0];
  return times.map((time) => Math.min(time, times[0] + LONGEST_BAR_S));
}

/** @type {(sheet: Sheet, index: number) => [start: number, end: number]} */
export function span(sheet, index) {
  const times = beatTimes(sheet, index);
  return [times[0], times[times.length - 1]];
}

/**
 * Whether the take runs on from the one bar into the other.
 * @type {(sheet: Sheet, index: number, next: number) => boolean}
 */
export const runsOn = (sheet, index, next) =>
  index >= 0 && next >= 0 && Math.abs(span(sheet, index)[1] - span(sheet, next)[0]) < 0.001;
