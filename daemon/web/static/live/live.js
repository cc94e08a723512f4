// What the daemon hears now, and whether it is there at all.

import { listen } from "../daemon.js";
import { frame, HOME } from "../frame.js";
import { Store } from "../store.js";

/** @import { Chart, LiveChord, Status } from "./shapes.js" */

/**
 * @typedef {object} Live
 * @property {Status | null} status None while there is no daemon.
 * @property {LiveChord | null} chord
 * @property {Chart | null} bars The last ones. They come only while the first view is open.
 * @property {"gone" | "refused" | null} lost
 */

export const live = new Store(/** @type {Live} */ ({ status: null, chord: null, bars: null, lost: null }));

/** @type {(() => void) | undefined} */
let stopListening;

// A hidden tab lets go of its stream: the daemon then has no bars to read, and browsers allow only six at a time.
function followWhileVisible() {
  /** @type {Parameters<typeof listen>[0]} */
  const handlers = {
    chord: (chord) => live.set({ chord }),
    status: (status) => live.set({ status, lost: null }),
  };
  if (frame.now.view === HOME) handlers.bars = (bars) => live.set({ bars });
  stopListening?.();
  if (!document.hidden) stopListening = listen(handlers, (lost) => live.set({ status: null, chord: null, lost }));
}

document.addEventListener("visibilitychange", followWhileVisible);
frame.watch(followWhileVisible);
