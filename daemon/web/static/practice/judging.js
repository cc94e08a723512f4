// Whether the user has played a bar's chords.

const LEAST_SHARE = 1 / 3; // of a chord's time: the player comes in a little late, and so does the daemon's name
const TRIAD = 3;

/** @type {(part: number[], whole: number[]) => boolean} */
const within = (part, whole) => part.every((tone) => whole.includes(tone));

/**
 * The triad counts, and neither added tones nor the bass. Both chords are pitch classes, root first.
 * @type {(wanted: number[], played: number[]) => boolean}
 */
export function isSameChord(wanted, played) {
  if (!played.length) return false;
  const sameTriad = within(wanted.slice(0, TRIAD), played) || within(played.slice(0, TRIAD), wanted);
  return (wanted[0] === played[0] && sameTriad) || (within(wanted, played) && within(played, wanted));
}

// What was heard during one bar, looked at many times a second.
export class Hearing {
  /** @type {Map<number, { looks: number, right: number }>} By the beat of each chord. */
  #chords = new Map();

  /**
   * @param {number} beat
   * @param {boolean} right
   */
  add(beat, right) {
    const before = this.#chords.get(beat) ?? { looks: 0, right: 0 };
    this.#chords.set(beat, { looks: before.looks + 1, right: before.right + Number(right) });
  }

  /** Undefined for a bar with no chord to play. */
  get right() {
    const chords = [...this.#chords.values()];
    return chords.length ? chords.every(({ looks, right }) => right >= LEAST_SHARE * looks) : undefined;
  }
}
