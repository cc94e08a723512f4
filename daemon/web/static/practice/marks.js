// While the song plays and the daemon listens, marks each bar by whether the user played its chords.

import { markBars } from "../chart/sheet.js";
import { live } from "../live/live.js";
import { playback } from "../player/player.js";
import { chordAt } from "../song/bars.js";
import { model } from "../song/model.js";
import { writtenAs } from "../song/reading.js";
import { Store } from "../store.js";
import { Hearing, isSameChord } from "./judging.js";
import { practice, transposition } from "./practice.js";

/** @import { Position } from "../player/run.js" */
/** @import { Sheet } from "../song/shapes.js" */

const OCTAVE = 12;

/** Whether each bar was right when it was last played, by its index. The latest comes last. */
export const marks = new Store({ bars: /** @type {Map<number, boolean>} */ (new Map()) });

export const isListening = () => Boolean(live.now.status?.device && live.now.status.connected);

let hearing = new Hearing();

/** @type {(sheet: Sheet, position: Position) => void} */
function listen(sheet, position) {
  const { voicing, beat } = chordAt(sheet, position);
  if (voicing === null) return;
  const [, ...stack] = sheet.voicings[voicing];
  const wanted = stack.map((pitch) => (pitch + transposition(sheet)) % OCTAVE);
  hearing.add(beat, isSameChord(wanted, live.now.chord?.tones ?? []));
}

/** @type {(index: number, right: boolean) => void} */
function mark(index, right) {
  const others = [...marks.now.bars].filter(([each]) => each !== index);
  marks.set({ bars: new Map([...others, [index, right]]) });
}

const clear = () => marks.set({ bars: new Map() });

playback.watch(({ position, playing }, { position: last, playing: wasPlaying }) => {
  const { sheet } = model.now;
  if (playing && !wasPlaying) clear();
  if (last && (!position || position.index !== last.index || position.beat < last.beat - 1)) {
    const whole = position || last.beat >= (sheet?.bars[last.index]?.beats ?? Infinity); // and not stopped halfway
    if (whole && hearing.right !== undefined) mark(last.index, hearing.right);
    hearing = new Hearing();
  }
  if (position && sheet?.bars[position.index] && practice.now.marking && isListening()) listen(sheet, position);
});
practice.watch((now, before) => now.marking !== before.marking && clear());
model.watch((now, before) => now.sheet?.barring !== before.sheet?.barring && clear());

// A folded bar shows its latest pass.
marks.watch(({ bars }) => {
  const { sheet } = model.now;
  const shown = [
    ...new Map(sheet ? [...bars].map(([index, right]) => [writtenAs(sheet, index).played[0], right]) : []),
  ];
  /** @param {boolean} wanted */
  const those = (wanted) => shown.filter(([, right]) => right === wanted).map(([index]) => index);
  markBars("right", those(true));
  markBars("missed", those(false));
});
