// The chart in the order of reading, where one written bar may stand for several that were played.

import { beatsOf, chordAt, NEAR_BEATS } from "./bars.js";

/** @import { Place, Sheet, Written } from "./shapes.js" */

/** @type {WeakMap<Written[][], Map<number, Written>>} */
const writtenByLines = new WeakMap();

/** @type {(sheet: Sheet, index: number) => Written} */
export function writtenAs({ lines }, index) {
  const byIndex =
    writtenByLines.get(lines) ?? new Map(lines.flat().flatMap((each) => each.played.map((at) => [at, each])));
  writtenByLines.set(lines, byIndex);
  return /** @type {Written} */ (byIndex.get(index));
}

/**
 * The other bars that this one's written bar stands for.
 * @type {(sheet: Sheet, index: number) => number[]}
 */
export const foldedWith = (sheet, index) =>
  writtenAs(sheet, index).played.filter((other) => other !== index && sheet.bars[other].times);

/**
 * The pass in which a written chord is doubted. Passes that agree and are sure outweigh one that is not.
 * @type {(sheet: Sheet, written: Written, beat: number) => number | undefined}
 */
export function doubtedIn(sheet, { played }, beat) {
  const doubting = played.filter((index) => chordAt(sheet, { index, beat }).doubted);
  return 2 * doubting.length >= played.length ? doubting[0] : undefined;
}

/** @type {(sheet: Sheet) => Place[]} */
export const doubts = (sheet) =>
  sheet.lines.flat().flatMap((written) =>
    sheet.bars[written.played[0]].chords.flatMap(({ beat }) => {
      const index = doubtedIn(sheet, written, beat);
      return index === undefined ? [] : [{ index, beat }];
    }),
  );

/**
 * The last beat at or before a place that can be chosen.
 * @type {(sheet: Sheet, place: Place) => Place}
 */
export function onBeat(sheet, { index, beat }) {
  const beats = sheet.bars[index].chords.flatMap(beatsOf);
  return { index, beat: beats.findLast((each) => each <= beat + NEAR_BEATS) ?? beats[0] };
}

/**
 * The played bar to go to in a written one: within a folded part, that of the same pass.
 * @type {(sheet: Sheet, from: number, to: Written) => number}
 */
export function inSamePass(sheet, from, to) {
  const { played } = writtenAs(sheet, from);
  return to.played[played.length === to.played.length ? played.indexOf(from) : 0];
}

/** @type {(sheet: Sheet, place: Place, step: number) => Place} */
export function stepBeat(sheet, place, step) {
  const beats = sheet.bars[place.index].chords.flatMap(beatsOf);
  const beat = beats[beats.indexOf(onBeat(sheet, place).beat) + step];
  if (beat !== undefined) return { index: place.index, beat };
  const all = sheet.lines.flat();
  const next = all[all.indexOf(writtenAs(sheet, place.index)) + step];
  return next ? onBeat(sheet, { index: inSamePass(sheet, place.index, next), beat: step < 0 ? Infinity : 0 }) : place;
}

/** @type {(sheet: Sheet, place: Place, step: number) => Place} */
export function stepLine(sheet, place, step) {
  const written = writtenAs(sheet, place.index);
  const at = sheet.lines.findIndex((line) => line.includes(written));
  const line = sheet.lines[at + step];
  if (!line) return place;
  const next = line[Math.min(sheet.lines[at].indexOf(written), line.length - 1)];
  return onBeat(sheet, { index: inSamePass(sheet, place.index, next), beat: place.beat });
}

/** @type {(sheet: Sheet, place: Place, step: number) => Place} */
export function stepToEnd(sheet, place, step) {
  const all = sheet.lines.flat();
  const index = inSamePass(sheet, place.index, all[step < 0 ? 0 : all.length - 1]);
  return onBeat(sheet, { index, beat: step < 0 ? 0 : Infinity });
}

/**
 * Goes round at either end.
 * @type {(sheet: Sheet, place: Place, step: number) => Place | undefined}
 */
export function stepDoubt(sheet, place, step) {
  const order = new Map(sheet.lines.flat().map((written, at) => [written, at]));
  /** @param {Place} each */
  const rank = ({ index, beat }) => (order.get(writtenAs(sheet, index)) ?? 0) + beat / sheet.bars[index].beats;
  const all = step < 0 ? doubts(sheet).reverse() : doubts(sheet);
  return all.find((each) => step * (rank(each) - rank(place)) > 0) ?? all[0];
}
