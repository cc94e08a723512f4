// A row for each idea. All have one height, so only those in view need be drawn.

import { around, button, dotted, element, pretty, symbol } from "../draw.js";
import { clockTime } from "../library/session.js";
import { cutOut } from "./cutting.js";
import { open, toggleStar } from "./state.js";
import { colourOf, rowsInView } from "./tries.js";

/** @import { Idea, TryAt } from "./tries.js" */

const CHORDS_SHOWN = 24;

export const rows = Object.assign(element("div"), { id: "ideas", role: "list" });

/** @type {Map<number, HTMLElement>} By their places in the list. */
const drawn = new Map();

const rowHeight = () => Number.parseFloat(getComputedStyle(rows).lineHeight);

/** @param {Idea} idea */
function shownTry({ idea, start, tries }) {
  const wanted = open.now.chosen[idea] ?? start;
  return tries.find((one) => one.start === wanted) ?? tries[0];
}

/** @param {Idea} idea */
function tryMenu(idea) {
  const options = idea.tries.map(({ start, end, starred }, at) => {
    const text = `${at + 1} of ${idea.tries.length}${start === idea.start ? ", best" : ""}${starred ? " ★" : ""}`;
    return new Option(`Try ${text}: ${clockTime(end - start)}`, "", false, start === shownTry(idea).start);
  });
  const menu = Object.assign(element("select", "tries", ...options), { ariaLabel: "Which try" });
  menu.hidden = options.length < 2;
  menu.onchange = () => {
    const one = idea.tries[menu.selectedIndex];
    open.set({ chosen: { ...open.now.chosen, [idea.idea]: one.start }, marked: idea.idea, playing: one });
  };
  return menu;
}

/** @type {(idea: Idea, place: number) => HTMLElement} */
function rowOf(idea, place) {
  const [{ id, timeline, playing, marked }, one] = [open.now, shownTry(idea)];
  const sounds = playing?.start === one.start && playing.end === one.end;
  const playOrStop = () => open.set({ marked: idea.idea, playing: sounds ? null : one });
  const name = `${timeline?.session.title}, idea ${idea.idea}`;
  const cut = () => cutOut(Number(id), { from: `${one.start}s`, to: `${one.end}s`, name });
  const tempo = idea.tempo && `${Math.round(idea.tempo)} bpm`;
  const facts = dotted(
    `at ${clockTime(one.start)}`,
    `${clockTime(one.end - one.start)} long`,
    pretty(idea.key ?? ""),
    tempo,
  );
  const play = button(sounds ? "■" : "▶\uFE0E", playOrStop, "play");
  const star = button(one.starred ? "★" : "☆", () => toggleStar(one), "star");
  const row = element(
    "div",
    marked === idea.idea ? "idea marked" : "idea",
    Object.assign(play, { ariaLabel: `${sounds ? "Stop" : "Play"} idea ${idea.idea}` }),
    element("span", "about", element("b", "", `Idea ${idea.idea}`), " ", element("span", "facts", facts)),
    element("span", "first-chords", ...idea.chords.slice(0, CHORDS_SHOWN).flatMap((chord) => [symbol(chord), " "])),
    element("span", "row", tryMenu(idea), star, button("Cut out", cut, "cut")),
  );
  star.ariaLabel = one.starred ? "Remove the star" : "Star it";
  Object.assign(row, { role: "listitem", ariaPosInSet: place + 1, ariaSetSize: timeline?.ideas.length });
  row.style.cssText = `--place: ${place}; --colour: ${colourOf(idea.idea)}`;
  row.onclick = (event) => around(event, "button, select") || playOrStop();
  return row;
}

function drawInView() {
  const ideas = open.now.timeline?.ideas ?? [];
  const [first, end] = rowsInView(ideas.length, rowHeight(), rows.getBoundingClientRect().top, innerHeight);
  for (const [place, row] of drawn) {
    if ((place >= first && place < end) || row.contains(document.activeElement)) continue;
    row.remove();
    drawn.delete(place);
  }
  for (let place = first; place < end; place++) {
    if (drawn.has(place)) continue;
    const later = [...drawn].filter(([other]) => other > place).sort(([a], [b]) => a - b);
    drawn.set(place, rows.insertBefore(rowOf(ideas[place], place), later[0]?.[1] ?? null)); // in order, for Tab
  }
}

// The control that had the focus has it again afterwards.
function redraw() {
  const focused = document.activeElement;
  const [place] = [...drawn].find(([, row]) => row.contains(focused)) ?? [-1];
  drawn.clear();
  rows.replaceChildren();
  rows.style.setProperty("--count", String(open.now.timeline?.ideas.length ?? 0));
  drawInView();
  const again = place >= 0 && drawn.get(place)?.querySelector(`.${focused?.className}`);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
}

/**
 * Marks the try's idea, and brings its row into view.
 * @param {TryAt} at
 */
export function showTry({ idea, one }) {
  open.set({ chosen: { ...open.now.chosen, [idea.idea]: one.start }, marked: idea.idea });
  scrollBy(0, rows.getBoundingClientRect().top + (idea.idea - 0.5) * rowHeight() - innerHeight * 0.6);
  drawInView();
}

open.watch((now, before) => {
  const parts = /** @type {const} */ (["timeline", "chosen", "marked", "playing"]);
  if (parts.some((part) => now[part] !== before[part])) redraw();
});
for (const change of ["scroll", "resize"]) addEventListener(change, () => open.now.timeline && drawInView());
