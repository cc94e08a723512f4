// Keeps the screen on. Browsers offer their wake lock only over HTTPS and on this computer itself. Elsewhere, as on a
// tablet in the same network, a blank film with a silent sound track plays, since a screen stays on for a film.

import { element } from "../draw.js";
import { speakers } from "../player/run.js";

export const film = Object.assign(element("video", "film"), { playsInline: true, ariaHidden: "true" });

let wanted = false;
/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let lock;

function playFilm() {
  if (!film.srcObject) {
    const canvas = Object.assign(element("canvas"), { width: 16, height: 16 });
    const picture = canvas.getContext("2d");
    const silence = speakers().context.createMediaStreamDestination().stream;
    film.srcObject = new MediaStream([...canvas.captureStream().getTracks(), ...silence.getTracks()]);
    picture?.fillRect(0, 0, 16, 16);
  }
  film.play().catch(() => {}); // before the first touch it may not, and that touch tries again
  return undefined;
}

// A browser lets go of the lock whenever the page is hidden.
async function renew() {
  const held = await lock;
  if (!wanted || document.hidden || (held && !held.released)) return;
  if ("wakeLock" in navigator) lock = navigator.wakeLock.request("screen").catch(playFilm);
  else playFilm();
}

/** @param {boolean} awake */
export function keepAwake(awake) {
  wanted = awake;
  if (awake) return renew();
  film.pause();
  return lock?.then((held) => (wanted ? undefined : held?.release()));
}

for (const kind of ["visibilitychange", "click", "keydown"]) document.addEventListener(kind, renew);
