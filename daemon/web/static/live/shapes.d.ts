// The daemon's events, as docs/reference/api.md gives them.

export interface LiveChord {
  time: number;
  name: string;
  harte: string;
  key: string | null;
  numeral: string | null;
  alternatives: string[];
  tones: number[];
}

export interface Status {
  instance: string;
  source: "midi" | "audio";
  /** Empty when `chordd open` serves the page, and nothing listens. */
  device: string;
  connected: boolean;
  saving: boolean;
  input_problem: string | null;
  keeps_sound: "wav" | "compact" | null;
  session: number | null;
  position: { running: boolean; bar: number; beat: number } | null;
}

export interface ChartBar {
  number: number;
  meter: string;
  beats: number;
  section: string | null;
  held: string | null;
  chords: { beat: number; name: string }[];
}

export interface Chart {
  key: string | null;
  tempo: number | null;
  lines: ChartBar[][];
}
