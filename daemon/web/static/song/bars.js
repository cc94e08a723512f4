// What can be read off a sheet: chords, sections, passes, and the times of places.

/** @import { Bar, Chord, Place, Range, Sheet } from "./shapes.js" */

export const NEAR_BEATS = 0.01; // thirds of a beat come rounded

const MOST_LISTED = 4;
const NEAR_S = 0.001;

/** @type {(one: number, other: number) => boolean} */
export const isSameBeat = (one, other) => Math.abs(one - other) < NEAR_BEATS;

/** @type {(sheet: Sheet, place: Place) => Chord} */
export function chordAt(sheet, { index, beat }) {
  const { chords } = sheet.bars[index];
  return chords.find((chord) => beat < chord.end - NEAR_BEATS) ?? chords[chords.length - 1];
}

/** @type {(sheet: Sheet, place: Place) => boolean} */
export function isChange(sheet, place) {
  const chord = chordAt(sheet, place);
  return chord.new && isSameBeat(chord.beat, place.beat);
}

/**
 * The beats that can be chosen: each whole one, and each on which a chord begins.
 * @param {Chord} chord
 */
export function beatsOf(chord) {
  const beats = [];
  for (let beat = chord.beat; beat < chord.end - NEAR_BEATS; beat = Math.floor(beat + 1)) beats.push(beat);
  return beats;
}

/** @param {number} beat */
export const beatName = (beat) => String(Math.round((beat + 1) * 100) / 100);

/** @type {(sheet: Sheet, indexes: number[]) => string} */
export function listed(sheet, indexes) {
  if (indexes.length > MOST_LISTED) return `${indexes.length} bars`;
  return `${indexes.length > 1 ? "bars" : "bar"} ${indexes.map((index) => sheet.bars[index].number).join(", ")}`;
}

/** @type {(sheet: Sheet, index: number) => Range} */
export function sectionAround({ bars }, index) {
  let [first, last] = [index, index];
  while (first > 0 && !bars[first].section) first--;
  while (last + 1 < bars.length && !bars[last + 1].section) last++;
  return { first, last };
}

/**
 * The indexes of the same bar in the other sections of the same name.
 * @type {(sheet: Sheet, index: number) => number[]}
 */
export function passes(sheet, index) {
  const { first } = sectionAround(sheet, index);
  const name = sheet.bars[first].section;
  return sheet.bars.flatMap((bar, start) => {
    const same = start + index - first;
    const alike = name && bar.section === name && start !== first;
    return alike && same <= sectionAround(sheet, start).last && sheet.bars[same].times ? [same] : [];
  });
}

/** @type {(times: number[], beat: number) => number} */
export function timeOfBeat(times, beat) {
  const whole = Math.min(Math.floor(beat), times.length - 2);
  return times[whole] + (beat - whole) * (times[whole + 1] - times[whole]);
}

/** @type {(times: number[], time: number) => number} */
export function beatAtTime(times, time) {
  const reached = times.findLastIndex((each) => each <= time);
  const whole = Math.min(Math.max(reached, 0), times.length - 2);
  return whole + Math.min(Math.max((time - times[whole]) / (times[whole + 1] - times[whole] || 1), 0), 1);
}

/**
 * The nearest place to a time of the take on which a chord can stand.
 * @type {(sheet: Sheet, time: number) => Place}
 */
export function placeAt({ bars }, time) {
  /** @param {Bar} bar */
  const distance = ({ times }) => (times ? Math.max(times[0] - time, time + NEAR_S - Math.max(...times), 0) : Infinity);
  const index = bars.reduce((best, bar, at) => (distance(bar) < distance(bars[best]) ? at : best), 0);
  const { times, parts, beats, chords } = bars[index];
  const beat = Math.round(beatAtTime(times ?? [0, 1], time) * parts) / parts;
  if (beat >= beats && bars[index + 1]?.times) return { index: index + 1, beat: 0 };
  return { index, beat: Math.min(Math.max(beat, chords[0].beat), beats - 1 / parts) };
}

/**
 * Where a place of one sheet lies in another: at the same moment of the take, whatever the bar lines have done.
 * @type {(place: Place, seen: Sheet, now: Sheet) => Place}
 */
export function samePlace(place, seen, now) {
  const { times } = seen.bars[place.index];
  if (String(times) === String(now.bars[place.index]?.times)) return place;
  return times ? placeAt(now, timeOfBeat(times, place.beat)) : { index: 0, beat: 0 };
}

/**
 * The same for a whole bar, which goes with the nearest bar line.
 * @type {(index: number, seen: Sheet, now: Sheet) => number}
 */
export function sameBar(index, seen, now) {
  const place = samePlace({ index, beat: seen.bars[index].chords[0].beat }, seen, now);
  const { beats, chords } = now.bars[place.index];
  const late = place.beat > beats / 2 && place.beat > chords[0].beat;
  return late && now.bars[place.index + 1]?.times ? place.index + 1 : place.index;
}
