// How the user wants to practise. The player asks before each bar.

import { Store } from "../store.js";

/** @import { Sheet } from "../song/shapes.js" */

const OCTAVE = 12;

export const practice = new Store({ percent: 100, countIn: false, click: false, transposed: false, marking: false });

/**
 * A capo or a transposing instrument changes what is read, and not what sounds.
 * @param {Sheet} sheet
 */
export const transposition = (sheet) => Number(sheet.arrangement.transpose ?? 0);

/** @param {Sheet} sheet */
export function soundOf(sheet) {
  const { percent, transposed } = practice.now;
  const semitones = transposed ? transposition(sheet) : 0;
  return { speed: percent / 100, semitones: Math.abs(semitones) > OCTAVE ? semitones % OCTAVE : semitones };
}
