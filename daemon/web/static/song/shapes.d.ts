// A chart as the page shows it. `daemon/web/sheet.py` makes it. Beats count from 0, and times are seconds of the take.

import type { Words } from "../words/shapes.js";

export interface Named {
  name: string;
  /** Its number among the sheet's voicings; none for N.C. */
  voicing: number | null;
}

/** A chord, for as long as it lasts within one bar. */
export interface Chord extends Named {
  beat: number;
  end: number;
  /** It changes here, and is not held over from the bar before. */
  new: boolean;
  mended: boolean;
  doubted: boolean;
  others: Named[];
  /** The daemon has yet to confirm it. */
  pending?: boolean;
}

export interface Bar {
  number: number;
  meter: string;
  beats: number;
  /** Of a beat, on which a chord may stand. */
  parts: number;
  section: string;
  note: string;
  /** Of each beat and of the end; none if the DAW never played the bar. */
  times: number[] | null;
  chords: Chord[];
}

/** A bar as it is written down, with the signs of a folded chart. */
export interface Written {
  /** The indexes of the bars that it stands for. */
  played: number[];
  /** Those of them at which a section starts. */
  starts: number[];
  label: string;
  struck: boolean;
  opens_repeat: boolean;
  times: number;
  ending: string;
  opens_ending: boolean;
  closes_ending: boolean;
  changes: string[];
}

export interface Step {
  step: number;
  text: string;
}

/** The choices for printing, as they are kept with the song. One that is not made is left out. */
export type Arrangement = Record<string, string>;

export interface Sheet {
  id: number;
  name: string;
  title: string;
  running: boolean;
  /** Changes whenever the sheet does. */
  revision: string;
  /** Changes whenever the bar lines do. */
  barring: string;
  key: string | null;
  played_key: string | null;
  keys: string[];
  tempo: number;
  remark: string;
  provenance: string;
  notices: string[];
  take: "notes" | "sound" | null;
  why_no_take: string | null;
  channels: number[];
  /** The names that a file gives its channels. */
  parts: Record<number, string>;
  arrangement: Arrangement;
  /** The semitones by which the names lie above the take. */
  above_take: number;
  notation: string;
  /** The release that read the take, and whether this one could read it better. */
  read_by: string | null;
  rereadable: boolean;
  steps: Step[];
  /** The latest first. */
  undone: Step[];
  /** The step that this sheet is the answer to. */
  step?: number;
  /** As they were played. */
  bars: Bar[];
  voicings: Record<number, number[]>;
  lines: Written[][];
  order: string[];
  words: Words;
  /** The fret that gives the most open shapes; 0 for none. */
  best_capo: number;
}

/** A beat of a bar, by the bar's index in the sheet. */
export interface Place {
  index: number;
  beat: number;
}

/** Bars by their indexes, with both ends. */
export interface Range {
  first: number;
  last: number;
}

export interface Asked {
  method: string;
  /** What follows the session's own address, such as `/corrections`. */
  route: string;
  query?: Record<string, string | number>;
  body?: object;
}

export interface Edit {
  /** Called when its turn has come, with the sheet as the daemon then has it. */
  request(now: Sheet): Asked;
  /** The sheet as it is shown until the daemon has answered. */
  preview?(shown: Sheet): Sheet;
  /** It needs no message, so one that holds an offer stays. */
  quiet?: boolean;
}
