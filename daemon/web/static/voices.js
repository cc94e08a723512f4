// The sounds that the browser makes: a piano for the take's notes, drums, and a soft organ for the chart's chords.
// The two pitched voices differ on purpose, so that the ear can tell the take from the chart. Times are the context's.

const PIANO_PARTIALS = [0, 1, 0.5, 0.3, 0.2, 0.11, 0.08, 0.04, 0.03];
const ORGAN_PARTIALS = [0, 1, 0.3, 0.12, 0.06];
const RELEASE_S = 0.04; // the time constant of a note's end
const FADE_S = 0.008; // where two pieces of a recording overlap
const KICKS = new Set([35, 36]);
const TOMS = new Set([41, 43, 45, 47, 48, 50]);
const SNARES = new Set([37, 38, 39, 40]);

const hertz = (pitch) => 440 * 2 ** ((pitch - 69) / 12);

export class Voices {
  constructor(context) {
    const wave = (partials) => new PeriodicWave(context, { imag: partials });
    this.context = context;
    this.pianoWave = wave(PIANO_PARTIALS);
    this.organWave = wave(ORGAN_PARTIALS);
    this.noise = new AudioBuffer({ length: context.sampleRate / 2, sampleRate: context.sampleRate });
    this.noise.copyToChannel(Float32Array.from({ length: this.noise.length }, () => 2 * Math.random() - 1), 0);
  }

  // The level rises to `peak`, sinks towards `floor` with the time constant `sinking`, and is let go at `end`.
  shape(source, through, out, { start, end, peak, rising = 0.004, sinking, floor = 0 }) {
    const level = new GainNode(this.context, { gain: 0 });
    const top = start + rising;
    level.gain.setValueAtTime(0, start).linearRampToValueAtTime(peak, top).setTargetAtTime(floor, top, sinking);
    level.gain.setTargetAtTime(0, Math.max(end, top + 0.01), RELEASE_S);
    (through ? source.connect(through) : source).connect(level).connect(out);
    source.onended = () => level.disconnect();
    source.start(start);
    source.stop(Math.min(Math.max(end, top) + 6 * RELEASE_S, floor ? Infinity : top + 6 * sinking));
  }

  piano(out, pitch, velocity, start, end) {
    const [frequency, force] = [hertz(pitch), velocity / 127];
    const string = new OscillatorNode(this.context, { periodicWave: this.pianoWave, frequency });
    const tone = new BiquadFilterNode(this.context, { Q: 0 });
    const within = (hz) => Math.min(hz, 12000);
    tone.frequency.setValueAtTime(within(600 + frequency * (2 + 8 * force)), start).setTargetAtTime(within(300 + 2 * frequency), start, 0.5);
    this.shape(string, tone, out, { start, end, peak: 0.03 + 0.17 * force ** 1.5, sinking: 1.3 * 2 ** ((60 - pitch) / 36) });
  }

  drum(out, pitch, velocity, start) {
    const force = velocity / 127;
    if (KICKS.has(pitch) || TOMS.has(pitch)) {
      const skin = new OscillatorNode(this.context);
      const rest = KICKS.has(pitch) ? 50 : hertz(pitch);
      skin.frequency.setValueAtTime(2.4 * rest, start).setTargetAtTime(rest, start, 0.025);
      this.shape(skin, null, out, { start, end: start + 0.3, peak: 0.4 * force, sinking: 0.07 });
    } else {
      const snare = SNARES.has(pitch);
      const band = new BiquadFilterNode(this.context, snare ? { type: "bandpass", frequency: 1800 } : { type: "highpass", frequency: 7000 });
      const hiss = new AudioBufferSourceNode(this.context, { buffer: this.noise });
      this.shape(hiss, band, out, { start, end: start + 0.3, peak: (snare ? 0.4 : 0.08) * force, sinking: snare ? 0.05 : 0.025 });
    }
  }

  click(out, first, start) {
    const tick = new OscillatorNode(this.context, { frequency: first ? 1760 : 1175 });
    this.shape(tick, null, out, { start, end: start + 0.1, peak: 0.5, rising: 0.001, sinking: 0.012 });
  }

  // `pitches` has the bass first.
  chord(out, pitches, start, end) {
    const each = 0.16 / Math.sqrt(pitches.length);
    pitches.forEach((pitch, at) => {
      const pipe = new OscillatorNode(this.context, { periodicWave: this.organWave, frequency: hertz(pitch) });
      const peak = at ? each : 1.4 * each;
      this.shape(pipe, null, out, { start, end: end - RELEASE_S, peak, rising: 0.015, sinking: 0.4, floor: 0.6 * peak });
    });
  }

  // `buffer` goes on a little past `end`, to fade out under whatever follows.
  recording(out, buffer, start, end) {
    const source = new AudioBufferSourceNode(this.context, { buffer });
    const level = new GainNode(this.context, { gain: 0 });
    level.gain.setValueAtTime(0, start).linearRampToValueAtTime(1, start + FADE_S);
    level.gain.setValueAtTime(1, end).linearRampToValueAtTime(0, end + FADE_S);
    source.connect(level).connect(out);
    source.onended = () => level.disconnect();
    source.start(start);
  }
}
