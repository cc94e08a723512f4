export class Voices {
  constructor(context: AudioContext);
  piano(out: AudioNode, pitch: number, velocity: number, start: number, end: number): void;
  drum(out: AudioNode, pitch: number, velocity: number, start: number): void;
  click(out: AudioNode, first: boolean, start: number): void;
  chord(out: AudioNode, pitches: number[], start: number, end: number): void;
  recording(out: AudioNode, buffer: AudioBuffer, start: number, end: number): void;
}
