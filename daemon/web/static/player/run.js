// One playing of a song, bar by bar, from Play to Stop.
// Each bar is fetched a little ahead and handed to the sound card just before it is due, so a correction is heard at once.

import { request } from "../daemon.js";
import { practice, soundOf } from "../practice/practice.js";
import { beatAtTime, timeOfBeat } from "../song/bars.js";
import { Voices } from "../voices.js";
import { beatTimes, following, runsOn, span } from "./course.js";

/** @import { Place, Range, Sheet } from "../song/shapes.js" */
/** @import { Song } from "../song/song.js" */

/** @typedef {[onset: number, release: number, pitch: number, velocity: number, drum: boolean]} Note */
/** @typedef {{ speed: number, semitones: number, take: Note[] | AudioBuffer | null }} Piece A bar, and how it is to sound. */
/** @typedef {Place & { time: number }} Position Its beat has a fraction, and its time is the take's. */

const RATE_HZ = 48000; // that of the daemon's pieces of sound
const AHEAD_S = 0.3;
const SOONEST_S = 0.06;
const BARS_FETCHED_AHEAD = 2;
const OVERLAP_S = 0.02;
const EARLY_S = 0.06; // a note this little before a bar line belongs to the next bar
const MOST_NOTES_IN_A_BAR = 500;
const FEWEST_COUNTS = 3;

/** @type {{ context: AudioContext, out: AudioNode, voices: Voices } | undefined} */
let made;

// Made at the first click or key, since a browser allows no sound before.
export function speakers() {
  if (!made) {
    // Otherwise an iPhone's silent switch mutes it, as it does a game's sounds.
    if ("audioSession" in navigator)
      Object.assign(/** @type {object} */ (navigator.audioSession), { type: "playback" });
    const context = new AudioContext({ sampleRate: RATE_HZ });
    const out = new DynamicsCompressorNode(context, { threshold: -6, ratio: 12 });
    out.connect(context.destination);
    made = { context, out, voices: new Voices(context) };
  }
  made.context.resume();
  return made;
}

/** @param {number} time */
const onSample = (time) => Math.round(time * RATE_HZ) / RATE_HZ;

export class Run {
  #sound = speakers();
  #take = new GainNode(this.#sound.context, { gain: 0 });
  #chords = new GainNode(this.#sound.context, { gain: 0 });
  #clicks = new GainNode(this.#sound.context);
  /** @type {Map<string, Promise<Piece>>} */
  #pieces = new Map();
  /** @type {{ index: number, times: number[], heard: number[] }[]} The last few bars, on both clocks. */
  #sounding = [];
  #due = 0; // the end of what has been handed over, on the sound card's clock
  #stopped = false;
  #song;
  #loop;

  /**
   * @param {Song} song
   * @param {() => Range | null} loop Asked before each bar.
   */
  constructor(song, loop) {
    this.#song = song;
    this.#loop = loop;
    for (const level of [this.#take, this.#chords, this.#clicks]) level.connect(this.#sound.out);
  }

  /**
   * Resolves at the end of the song, or once it is stopped.
   * @param {number} first
   */
  async play(first) {
    let [before, index] = [-1, this.#sheet.bars[first].times ? first : this.#after(first)];
    for (; index >= 0; [before, index] = [index, this.#after(index)]) {
      const piece = await this.#pieceOf(index);
      if (!(await this.#until(AHEAD_S))) return;
      if (before < 0 && practice.now.countIn) this.#countIn(index, piece.speed);
      this.#soundBar(index, before, piece);
      if (!(await this.#until(2 * AHEAD_S))) return; // only then choose the next, which Loop may change
    }
    await this.#until(-AHEAD_S);
  }

  stop() {
    this.#stopped = true;
    for (const level of [this.#take, this.#chords, this.#clicks]) {
      level.gain.cancelScheduledValues(0).setTargetAtTime(0, this.#sound.context.currentTime, 0.015);
      setTimeout(() => level.disconnect(), 200);
    }
  }

  /** @param {{ take: number, chords: number }} levels */
  setLevels({ take, chords }) {
    this.#take.gain.setTargetAtTime(take, this.#sound.context.currentTime, 0.01);
    this.#chords.gain.setTargetAtTime(chords, this.#sound.context.currentTime, 0.01);
  }

  /** @returns {Position | null} What is heard now. */
  position() {
    const now = this.#sound.context.currentTime - (this.#sound.context.outputLatency ?? 0);
    const bar = this.#sounding.findLast(({ heard }) => heard[0] <= now);
    if (!bar) return null;
    const beat = beatAtTime(bar.heard, now);
    return { index: bar.index, beat, time: timeOfBeat(bar.times, beat) };
  }

  // The player stops a run whose sheet has gone.
  get #sheet() {
    return /** @type {Sheet} */ (this.#song.sheet);
  }

  /** @param {number} index */
  #after(index) {
    return following(this.#sheet, index, this.#loop());
  }

  /**
   * Waits until so little is left to sound, and says whether to go on.
   * @param {number} left
   */
  async #until(left) {
    while (!this.#stopped && this.#sound.context.currentTime < this.#due - left) {
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
    return !this.#stopped;
  }

  /**
   * @param {number} index
   * @returns {Promise<Piece>}
   */
  async #fetchPiece(index) {
    const [{ take }, { speed, semitones }] = [this.#sheet, soundOf(this.#sheet)];
    if (!take) return { speed, semitones, take };
    const [start, end] = span(this.#sheet, index).map(onSample);
    const query = {
      from: start.toFixed(6),
      to: (end + OVERLAP_S).toFixed(6),
      speed: Math.round(100 * speed),
      semitones,
    };
    const response = await request(this.#song.path(`/${take}`), { query });
    const read = take === "notes" ? response.json() : this.#sound.context.decodeAudioData(await response.arrayBuffer());
    return { speed, semitones, take: await read };
  }

  /**
   * Asks for this bar and the next few, and forgets the rest. After a change of speed, a bar that is there already
   * still sounds the old way, so that the music never waits.
   * @param {number} index
   */
  #pieceOf(index) {
    const [before, how] = [this.#pieces, JSON.stringify(soundOf(this.#sheet))];
    this.#pieces = new Map();
    for (let [each, ahead] = [index, 0]; each >= 0 && ahead <= BARS_FETCHED_AHEAD; each = this.#after(each), ahead++) {
      const key = `${each} ${how}`;
      const piece = this.#pieces.get(key) ?? before.get(key) ?? this.#fetchPiece(each);
      piece.catch(() => {}); // it fails again where it is awaited
      this.#pieces.set(key, piece);
    }
    const either = [...before, ...this.#pieces].filter(([key]) => key.startsWith(`${index} `));
    return Promise.race(either.map(([, piece]) => piece).reverse());
  }

  /**
   * @param {number} index
   * @param {number} speed
   */
  #countIn(index, speed) {
    const { context, voices } = this.#sound;
    const [{ beats }, [start, end]] = [this.#sheet.bars[index], span(this.#sheet, index)];
    this.#due = context.currentTime + SOONEST_S;
    for (let count = 0; count < beats * Math.ceil(FEWEST_COUNTS / beats); count++) {
      voices.click(this.#clicks, count % beats === 0, this.#due);
      this.#due += (end - start) / beats / speed;
    }
  }

  /**
   * @param {number} index
   * @param {number} before The bar that has just been played, or -1.
   * @param {Piece} piece
   */
  #soundBar(index, before, { speed, semitones, take }) {
    const { context, voices } = this.#sound;
    const [sheet, times] = [this.#sheet, beatTimes(this.#sheet, index)];
    const [start, end] = span(sheet, index);
    const at = onSample(Math.max(this.#due, context.currentTime + SOONEST_S));
    /** @param {number} time From the take's clock to the sound card's: the one place where they meet. */
    const when = (time) => at + onSample((onSample(time) - onSample(start)) / speed);
    for (const { voicing, beat, end: last } of sheet.bars[index].chords) {
      const [from, to] = [timeOfBeat(times, beat), timeOfBeat(times, last)];
      const pitches = voicing === null || from >= end ? [] : sheet.voicings[voicing].map((pitch) => pitch + semitones);
      voices.chord(this.#chords, pitches, when(from), when(to));
    }
    for (const [beat, time] of practice.now.click ? times.entries() : []) {
      if (time < end) voices.click(this.#clicks, !beat, when(time));
    }
    if (Array.isArray(take)) this.#soundNotes(take, index, before, when, semitones);
    else if (take) voices.recording(this.#take, take, at, when(end));
    this.#due = when(end);
    this.#sounding = [...this.#sounding.slice(-3), { index, times, heard: times.map(when) }];
  }

  /**
   * @param {Note[]} notes
   * @param {number} index
   * @param {number} before
   * @param {(time: number) => number} when
   * @param {number} semitones
   */
  #soundNotes(notes, index, before, when, semitones) {
    const [start, end] = span(this.#sheet, index);
    const from = runsOn(this.#sheet, before, index) ? start : -Infinity;
    const goesOn = runsOn(this.#sheet, index, this.#after(index));
    const own = notes.filter(([onset]) => onset >= from && onset < (goesOn ? end : end - EARLY_S));
    for (const [onset, release, pitch, velocity, drum] of own.slice(0, MOST_NOTES_IN_A_BAR)) {
      const [struck, ends] = [Math.max(onset, start), goesOn ? release : Math.min(release, end)];
      if (onset < start - EARLY_S && (drum || release < start + 4 * EARLY_S)) continue; // the last of the bar before
      if (drum) this.#sound.voices.drum(this.#take, pitch, velocity, when(struck));
      else this.#sound.voices.piano(this.#take, pitch + semitones, velocity, when(struck), when(ends));
    }
  }
}
