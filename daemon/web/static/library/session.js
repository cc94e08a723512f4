// A session as the daemon lists it, and how its times and its address are written.

/**
 * @typedef {object} Session
 * @property {number} id
 * @property {string} title
 * @property {string | null} name
 * @property {string | null} file
 * @property {string} started
 * @property {number} length
 * @property {string | null} key
 * @property {string[]} chords
 * @property {number} corrections
 * @property {number} stars
 * @property {boolean} running
 * @property {{ in: "title" | "words" | "chords", time: number | null, text: string }[]} [found]
 */

const LONG_S = 600; // longer than a song

/** @param {number} seconds */
export function clockTime(seconds) {
  const whole = Math.max(Math.round(seconds), 0);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].slice(whole < 3600 ? 1 : 0);
  return parts.map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
}

/**
 * A long session opens on its ideas, at the given time if there is one.
 * @type {(session: Pick<Session, "id" | "length">, time?: number | null) => string}
 */
export function addressOf({ id, length }, time) {
  if (length < LONG_S) return `#session-${id}`;
  return typeof time === "number" ? `#ideas-${id}-at-${Math.ceil(time)}` : `#ideas-${id}`;
}
