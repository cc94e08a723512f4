// The edits that the page makes. Each keeps the sheet that the user `seen` had before them, and so the moment of the take
// and the pitch that they meant, whatever has become of the bar lines or the capo by the time that it is sent.

import { isSameBeat, sameBar, samePlace } from "./bars.js";
import { withBar, withChord, withMovedChange, withoutChange } from "./preview.js";

/** @import { Asked, Bar, Edit, Place, Sheet } from "./shapes.js" */

/**
 * The daemon is told where we see the first bar, and refuses if it lies elsewhere by now.
 * @type {(seen: Sheet, now: Sheet, indexes: number[], body: object) => Asked}
 */
function correction(seen, now, indexes, body) {
  const { times } = now.bars[indexes[0]];
  return {
    method: "POST",
    route: "/corrections",
    query: {
      above_take: seen.above_take,
      ...(seen.notation !== now.notation && { notation: seen.notation }),
      ...(times && { from: times[0], to: times[times.length - 1] }),
    },
    body: { ...body, bars: indexes.map((index) => now.bars[index].number) },
  };
}

/** @type {(seen: Sheet, places: Place[], body: object, show?: (sheet: Sheet, place: Place) => Sheet) => Edit} */
function atBeats(seen, places, body, show) {
  /** @param {Sheet} now */
  function placesIn(now) {
    const moved = places.map((place) => samePlace(place, seen, now));
    return moved.filter(({ beat }) => isSameBeat(beat, moved[0].beat));
  }
  return {
    request(now) {
      const there = placesIn(now);
      const indexes = there.map(({ index }) => index);
      return correction(seen, now, indexes, { ...body, beat: there[0].beat + 1 });
    },
    preview: (shown) => placesIn(shown).reduce((sheet, place) => show?.(sheet, place) ?? sheet, shown),
  };
}

/** @type {(seen: Sheet, indexes: number[], body: object, shown?: Partial<Bar>) => Edit} */
function atBars(seen, indexes, body, shown = {}) {
  /** @param {Sheet} now */
  const barsIn = (now) => indexes.map((index) => sameBar(index, seen, now));
  return {
    request: (now) => correction(seen, now, barsIn(now), body),
    preview: (now) => barsIn(now).reduce((sheet, index) => withBar(sheet, index, shown), now),
  };
}

/** @type {(seen: Sheet, places: Place[], name: string) => Edit} */
export const setChord = (seen, places, name) =>
  atBeats(seen, places, { chord: name }, (sheet, place) => withChord(sheet, place, name));

/** @type {(seen: Sheet, places: Place[]) => Edit} */
export const removeChange = (seen, places) => atBeats(seen, places, { remove: true }, withoutChange);

/** @type {(seen: Sheet, places: Place[], beats: number) => Edit} */
export const moveChange = (seen, places, beats) =>
  atBeats(seen, places, { move: beats }, (sheet, place) => withMovedChange(sheet, place, beats));

/** @type {(seen: Sheet, place: Place) => Edit} */
export const startBar = (seen, place) => atBeats(seen, [place], { bar_line: true });

/** @type {(seen: Sheet, indexes: number[], section: string) => Edit} */
export const setSection = (seen, indexes, section) => atBars(seen, indexes, { section }, { section });

/** @type {(seen: Sheet, indexes: number[], note: string) => Edit} */
export const setNote = (seen, indexes, note) => atBars(seen, indexes, { note }, { note });

/** @type {(seen: Sheet, index: number, meter: string) => Edit} */
export const setBarMeter = (seen, index, meter) => atBars(seen, [index], { bar_meter: meter });

/**
 * The pass around one bar gets the chords of the pass around another.
 * @type {(seen: Sheet, index: number, model: number) => Edit}
 */
export const copyPass = (seen, index, model) => ({
  request: (now) =>
    correction(seen, now, [sameBar(index, seen, now)], { same_as: now.bars[sameBar(model, seen, now)].number }),
});

/**
 * Key, metre, tempo or the shift of the bar lines.
 * @type {(body: (now: Sheet) => object) => Edit}
 */
export const correctSong = (body) => ({
  request: (now) => ({ method: "POST", route: "/corrections", body: body(now) }),
});

/**
 * A choice for printing. An empty value gives the default back.
 * @type {(name: string, value: string) => Edit}
 */
export const arrange = (name, value) => ({
  request: () => ({ method: "PUT", route: "/arrangement", body: { [name]: value } }),
  preview: (shown) => ({ ...shown, arrangement: { ...shown.arrangement, [name]: value } }),
  quiet: true,
});

/** @type {(name: string) => Edit} */
export const rename = (name) => ({
  request: () => ({ method: "PATCH", route: "", body: { name } }),
  preview: (shown) => ({ ...shown, title: name.trim() || shown.title }),
});

/** @type {(method: string, route: string) => Edit} */
export const plainly = (method, route) => ({ request: () => ({ method, route }) });
