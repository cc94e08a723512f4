// Plays the open song: the take, the chart's chords, or both. `playback` says what it is doing, at every frame.

import { causeOf } from "../draw.js";
import { soundOf } from "../practice/practice.js";
import { sameBar } from "../song/bars.js";
import { model } from "../song/model.js";
import { Store } from "../store.js";
import { complain } from "../toast.js";
import { loopAround } from "./course.js";
import { Run, speakers } from "./run.js";

/** @import { Range } from "../song/shapes.js" */
/** @import { Position } from "./run.js" */

/**
 * @typedef {object} Playback
 * @property {boolean} playing
 * @property {Position | null} position
 * @property {number | null} loopAt A bar of the section that is looped, unless the user has dragged over other bars.
 * @property {keyof typeof LEVELS} hear
 */

export const LEVELS = {
  take: { take: 1, chords: 0 },
  both: { take: 0.8, chords: 0.8 },
  chords: { take: 0, chords: 1 },
};

const AUDITION_S = 0.9;

export const playback = new Store(
  /** @type {Playback} */ ({ playing: false, position: null, loopAt: null, hear: "both" }),
);

/** @type {Run | null} */
let run = null;

/** @returns {Range | null} The bars that go round, by the sections as they are now. */
export function loop() {
  const [{ sheet, range }, { loopAt }] = [model.now, playback.now];
  return sheet && loopAt !== null ? (range ?? loopAround(sheet, Math.min(loopAt, sheet.bars.length - 1))) : null;
}

/** What is heard at this instant. It is exact where `playback` is a frame old. */
export const position = () => run?.position() ?? null;

export function stop() {
  run?.stop();
  run = null;
  playback.set({ playing: false, position: null });
}

/** @param {Run} current */
function follow(current) {
  if (run !== current) return;
  playback.set({ position: current.position() });
  requestAnimationFrame(() => follow(current));
}

/** @param {number} index */
export function playFrom(index) {
  const { song, sheet } = model.now;
  if (!song || !sheet) return;
  stop();
  const current = new Run(song, loop);
  run = current;
  current.setLevels(LEVELS[playback.now.hear]);
  playback.set({ playing: true, loopAt: playback.now.loopAt === null ? null : index });
  follow(current);
  current
    .play(index)
    .catch((error) => run === current && complain(causeOf(error)))
    .finally(() => run === current && stop());
}

export const playOrStop = () => (run ? stop() : playFrom(model.now.range?.first ?? model.now.chosen.index));

export function toggleLoop() {
  playback.set({ loopAt: playback.now.loopAt === null ? (position() ?? model.now.chosen).index : null });
}

/**
 * Sounds one of the sheet's voicings, unless the song is playing.
 * @param {number | null} voicing
 */
export function audition(voicing) {
  const { sheet } = model.now;
  const pitches =
    voicing === null ? undefined : sheet?.voicings[voicing]?.map((pitch) => pitch + soundOf(sheet).semitones);
  if (run || !pitches) return;
  const { context, out, voices } = speakers();
  voices.chord(out, pitches, context.currentTime + 0.02, context.currentTime + AUDITION_S);
}

playback.watch(({ hear }, before) => hear !== before.hear && run?.setLevels(LEVELS[hear]));
model.watch(({ sheet }, { sheet: before }) => {
  if (sheet === before) return;
  const { loopAt } = playback.now;
  if (!sheet || !before) {
    stop();
    playback.set({ loopAt: null, hear: sheet?.take ? "both" : "chords" });
  } else if (sheet.barring !== before.barring || sheet.bars.length !== before.bars.length) {
    stop();
    playback.set({ loopAt: loopAt === null ? null : sameBar(loopAt, before, sheet) });
  }
});
