// Set lists, as `daemon/web/sets.py` gives them.

import type { Sheet } from "../song/shapes.js";

export interface Listed {
  id: number;
  name: string;
  sessions: number[];
}

export interface Entry {
  id: number;
  session: number;
  title: string;
  /** These two are the set's own choices. None leaves it to the song. */
  transpose: number | null;
  capo: number | null;
  key: string | null;
  /** The keys that it can be moved to, each with its semitones from what was played. */
  keys: [number, string][];
  fret: number | null;
  best_capo: number | null;
  tempo: number | null;
  error: string | null;
}

export interface SetList {
  id: number;
  name: string;
  songs: Entry[];
}

/** A row of the singer's sheet: words with their chords, bars without words, or a remark. */
export type Row = { pieces: [chord: string, words: string][] } | { bars: string[][] } | { remark: string };

export interface OnStage extends Sheet {
  /** Empty unless the words were asked for. */
  singer: { label: string; rows: Row[] }[];
}
