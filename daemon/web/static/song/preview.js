// A sheet as an edit will leave it. It is shown at once, and the next key acts on it; the daemon's answer replaces it.

import { NO_CHORD } from "../draw.js";
import { chordAt, isChange, NEAR_BEATS } from "./bars.js";

/** @import { Bar, Chord, Named, Place, Sheet } from "./shapes.js" */

/** @type {Named} */
const SILENCE = { name: NO_CHORD, voicing: null };

/** @type {(one: Place, other: Place) => boolean} */
const isBefore = (one, other) => (one.index - other.index || one.beat + NEAR_BEATS - other.beat) < 0;

/** @type {(bar: Bar, from: number, to: number, chord: Named) => Bar} */
function painted(bar, from, to, { name, voicing }) {
  if (to - from < NEAR_BEATS) return bar;
  const before = bar.chords.filter(({ beat }) => beat < from - NEAR_BEATS);
  const after = bar.chords.filter(({ end }) => end > to + NEAR_BEATS);
  const chords = [
    ...before.map((each) => ({ ...each, end: Math.min(each.end, from) })),
    { name, voicing, beat: from, end: to, new: true, mended: true, doubted: false, others: [], pending: true },
    ...after.map((each) => ({ ...each, beat: Math.max(each.beat, to) })),
  ];
  return { ...bar, chords };
}

/**
 * Neighbours of one name become one chord.
 * @type {(bar: Bar, before: Bar | undefined) => Bar}
 */
function joined(bar, before) {
  /** @type {Chord[]} */
  const chords = [];
  for (const chord of bar.chords) {
    const last = chords.at(-1);
    if (last?.name === chord.name) last.end = chord.end;
    else chords.push({ ...chord, new: Boolean(last) || before?.chords.at(-1)?.name !== chord.name });
  }
  return { ...bar, chords };
}

/** @type {(sheet: Sheet, from: Place, to: Place, chord: Named) => Sheet} */
function between(sheet, from, to, chord) {
  const bars = [...sheet.bars];
  for (let index = from.index; index <= Math.min(to.index + 1, bars.length - 1); index++) {
    const [start, end] = [index === from.index ? from.beat : 0, index === to.index ? to.beat : bars[index].beats];
    bars[index] = joined(index > to.index ? bars[index] : painted(bars[index], start, end, chord), bars[index - 1]);
  }
  return { ...sheet, bars };
}

/**
 * The change at a place, with the chord before it and the changes on either side.
 * @param {Sheet} sheet
 * @param {Place} place
 */
function surroundings(sheet, place) {
  const last = sheet.bars.length - 1;
  const changes = sheet.bars.flatMap(({ chords }, index) =>
    chords.filter((chord) => chord.new).map((chord) => ({ index, beat: chord.beat, chord })),
  );
  const previous = changes.findLast((each) => isBefore(each, place));
  const next = changes.find((each) => isBefore(place, each)) ?? { index: last, beat: sheet.bars[last].beats };
  return { previous, next, leadsIn: previous === changes[0] && previous?.chord.name === NO_CHORD };
}

/** @type {(sheet: Sheet, place: Place, name: string) => Sheet} */
export const withChord = (sheet, place, name) =>
  between(sheet, place, { index: place.index, beat: chordAt(sheet, place).end }, { name, voicing: null });

/** @type {(sheet: Sheet, place: Place) => Sheet} */
export function withoutChange(sheet, place) {
  if (!isChange(sheet, place)) return sheet;
  const { previous, next } = surroundings(sheet, place);
  return between(sheet, place, next, previous?.chord ?? SILENCE);
}

/**
 * Where the change at a place comes to lie; nowhere if it would meet a neighbour.
 * @type {(sheet: Sheet, place: Place, beats: number) => Place | undefined}
 */
export function movedTo(sheet, place, beats) {
  let { index, beat } = place;
  beat += beats;
  if (beat < -NEAR_BEATS && index > 0) beat += sheet.bars[--index].beats;
  else if (beat > sheet.bars[index].beats - NEAR_BEATS) beat -= sheet.bars[index++].beats;
  if (!isChange(sheet, place) || index >= sheet.bars.length) return undefined;
  const { parts } = sheet.bars[index];
  const target = { index, beat: Math.round(beat * parts) / parts + 0 }; // never -0
  const { previous = place, next, leadsIn } = surroundings(sheet, place);
  return (leadsIn ? !isBefore(target, previous) : isBefore(previous, target)) && isBefore(target, next)
    ? target
    : undefined;
}

/** @type {(sheet: Sheet, place: Place, beats: number) => Sheet} */
export function withMovedChange(sheet, place, beats) {
  const target = movedTo(sheet, place, beats);
  if (!target) return sheet;
  if (beats < 0) return between(sheet, target, place, chordAt(sheet, place));
  return between(sheet, place, target, surroundings(sheet, place).previous?.chord ?? SILENCE);
}

/** @type {(sheet: Sheet, index: number, changes: Partial<Bar>) => Sheet} */
export const withBar = (sheet, index, changes) => ({
  ...sheet,
  bars: sheet.bars.map((bar, at) => (at === index ? { ...bar, ...changes } : bar)),
});
