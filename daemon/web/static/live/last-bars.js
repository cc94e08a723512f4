// The API's chart, which programs rely on, in the page's own shape of bar.

/** @import { Bar } from "../song/shapes.js" */
/** @import { ChartBar } from "./shapes.js" */

/** @type {(bar: ChartBar) => Bar} */
export function asBar({ number, meter, beats, section, held, chords }) {
  const starts = chords.map(({ name, beat }) => ({ name, beat: beat - 1, new: true }));
  if (held && starts[0]?.beat !== 0) starts.unshift({ name: held, beat: 0, new: false });
  const plain = { voicing: null, mended: false, doubted: false, others: [] };
  const whole = starts.map((start, at) => ({ ...plain, ...start, end: starts[at + 1]?.beat ?? beats }));
  return { number, meter, beats, parts: 1, section: section ?? "", note: "", times: null, chords: whole };
}
