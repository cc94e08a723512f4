// Plays a stretch of the take, a few seconds at a time. It needs no chart.

import { request } from "../daemon.js";
import { causeOf } from "../draw.js";
import { speakers } from "../player/run.js";
import { complain } from "../toast.js";
import { open } from "./state.js";

/** @import { Span } from "./tries.js" */

const PIECE_S = 4;
const AHEAD_S = 2;
const SOONEST_S = 0.06;
const OVERLAP_S = 0.02;
const MOST_NOTES = 800; // of a piece

/** @typedef {{ level: GainNode, offset: number }} Run `offset` leads from the take's clock to the sound card's. */

/** @type {Run | null} */
let run = null;

/** The moment of the take that is heard now. */
export const heardTime = () => (run && open.now.playing ? run.level.context.currentTime - run.offset : null);

/**
 * @param {Run} own
 * @param {Span} whole
 * @param {number} from
 */
async function soundPiece(own, whole, from) {
  const [{ context, voices }, { id, timeline }] = [speakers(), open.now];
  const to = Math.min(from + PIECE_S, whole.end);
  const query = { from: from.toFixed(4), to: (to + OVERLAP_S).toFixed(4) };
  const response = await request(`/api/sessions/${id}/${timeline?.take}`, { query });
  const piece = await (timeline?.take === "sound"
    ? context.decodeAudioData(await response.arrayBuffer())
    : response.json());
  own.offset = Math.max(own.offset, context.currentTime + SOONEST_S - from);
  /** @param {number} time */
  const when = (time) => own.offset + Math.min(Math.max(time, from), whole.end);
  if (run !== own) return;
  if (piece instanceof AudioBuffer) return voices.recording(own.level, piece, when(from), when(to));
  for (const [onset, end, pitch, velocity, drum] of piece.slice(0, MOST_NOTES)) {
    if (onset >= to || (onset < from && (from > whole.start || end < from + 0.25))) continue;
    if (Array.isArray(pitch)) voices.chord(own.level, pitch, when(onset), when(end));
    else if (drum) voices.drum(own.level, pitch, velocity, when(onset));
    else voices.piano(own.level, pitch, velocity, when(onset), when(end));
  }
}

/** @param {Span} span */
async function play(span) {
  const { context, out } = speakers();
  const own = { level: new GainNode(context), offset: -Infinity };
  /** @param {number} time */
  async function until(time) {
    while (run === own && context.currentTime < own.offset + time) await new Promise((go) => setTimeout(go, 50));
  }
  run = own;
  own.level.connect(out);
  try {
    for (let from = span.start; run === own && from < span.end - OVERLAP_S; from += PIECE_S) {
      await soundPiece(own, span, from);
      await until(from + PIECE_S - AHEAD_S);
    }
    await until(span.end);
  } catch (error) {
    if (run === own) complain(causeOf(error));
  }
  if (run === own) open.set({ playing: null });
}

open.watch(({ playing }, before) => {
  if (playing === before.playing) return;
  const level = run?.level;
  level?.gain.setTargetAtTime(0, level.context.currentTime, 0.015);
  setTimeout(() => level?.disconnect(), 200);
  run = null;
  if (playing) play(playing);
});
