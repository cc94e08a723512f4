// Keeps the chosen beat in sight: clear of the toolbar, of its own card and of the messages.

import { chosenButton } from "../chart/sheet.js";
import { byId } from "../draw.js";

const GAP_PX = 6;

const [card, messages] = [byId("editor"), byId("messages")];

// The stylesheet docks the card on a small screen.
const isDocked = () => getComputedStyle(card).position === "fixed";

/** @param {DOMRect} beat */
function freeBand(beat) {
  const covers = [messages, ...(isDocked() ? [card] : [])].map((cover) => cover.getBoundingClientRect());
  const inTheWay = covers.filter(({ height, left, right }) => height && left < beat.right && right > beat.left);
  const toolbar = byId("playing").offsetHeight || byId("transport").offsetHeight;
  return { top: toolbar + GAP_PX, bottom: Math.min(innerHeight, ...inTheWay.map(({ top }) => top)) - GAP_PX };
}

/**
 * Under the beat, or over it where only that is in view.
 * @param {DOMRect} beat
 */
function placeCard(beat) {
  const [origin, { top: toolbar, bottom }] = [byId("columns").getBoundingClientRect(), freeBand(beat)];
  const height = card.offsetHeight + GAP_PX;
  const over = beat.bottom + height > bottom && beat.top - height > Math.max(toolbar, origin.top);
  const left = Math.max(Math.min(beat.left - origin.left - 16, byId("paper").offsetWidth - card.offsetWidth - 8), 0);
  card.style.setProperty("--left", `${left}px`);
  card.style.setProperty("--top", `${(over ? beat.top - height : beat.bottom + GAP_PX) - origin.top}px`);
}

export function keepInView() {
  const chosen = chosenButton();
  if (!chosen) return;
  const floats = !card.hidden && !isDocked();
  messages.style.setProperty("--card-height", `${card.offsetHeight}px`);
  const beat = chosen.getBoundingClientRect();
  if (floats) placeCard(beat);
  const wanted = [chosen.closest(".measure") ?? chosen, ...(floats ? [card] : [])];
  const boxes = wanted.map((each) => each.getBoundingClientRect());
  const { top, bottom } = freeBand(beat);
  const down = Math.max(...boxes.map((box) => box.bottom - bottom), 0);
  scrollBy(0, Math.max(Math.min(down, ...boxes.map((box) => box.top - top)), beat.bottom - bottom));
}

export function focusChosen() {
  chosenButton()?.focus({ preventScroll: true });
  keepInView();
}

// Not while the user has scrolled away to do something else.
function keepIfAtWork() {
  const beat = chosenButton()?.getBoundingClientRect();
  const onScreen = beat && beat.bottom > 0 && beat.top < innerHeight;
  if (!card.hidden || (onScreen && document.activeElement === chosenButton())) keepInView();
}

const sizes = new ResizeObserver(keepIfAtWork);
sizes.observe(card);
sizes.observe(messages);
addEventListener("resize", () => card.hidden || keepInView());
