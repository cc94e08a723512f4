// A song's words, as `daemon/web/words.py` gives them. Times are seconds of the take.

export interface Line {
  text: string;
  start: number | null;
  /** The character, counted in code points, at which each timed word or syllable begins, and its time. */
  cues: [at: number, time: number][];
  opens_stanza: boolean;
  heading: string;
}

export interface Words {
  artist: string;
  lines: Line[];
  /** By the index of a section's first bar. */
  openings: Record<number, string>;
  advice: string[];
}

/** It has a new text, or else a new start. */
export interface LineEdit {
  line: number;
  was: string;
  text?: string;
  start?: number | null;
}
