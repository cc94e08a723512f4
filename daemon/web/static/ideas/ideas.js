// The view of a long session: the timeline of its ideas. A chart gets a way here, and its bars can be cut out.

import { addRangeAction } from "../desk/range.js";
import { button, counted, dotted, element } from "../draw.js";
import { addPanel, addStyles, addView } from "../frame.js";
import { clockTime } from "../library/session.js";
import { model } from "../song/model.js";
import { cutOut } from "./cutting.js";
import { rows, showTry } from "./rows.js";
import { CLOSED, load, open } from "./state.js";
import { strip } from "./strip.js";
import { allTries, nearestTry } from "./tries.js";

/** @import { Open } from "./state.js" */

/** @type {(text: string, href: string) => HTMLAnchorElement} */
const link = (text, href) => Object.assign(element("a", "link", text), { href });

const [title, facts] = [element("h2"), Object.assign(element("p", "facts"), { id: "ideas-facts", role: "status" })];
const wholeChart = link("The whole chart", "#");
const again = button("Look again", load);
const [from, to] = ["From", "To"].map((ariaLabel) => Object.assign(element("input"), { ariaLabel, size: 7 }));
const range = element(
  "form",
  "row",
  from,
  "to",
  to,
  button("Play", () => open.set({ playing: open.now.playing ? null : open.now.range })),
  element("button", "main", "Cut out"),
  Object.assign(
    button("×", () => open.set({ range: null }), "close"),
    { ariaLabel: "Let go of this range" },
  ),
);
const head = element(
  "div",
  "",
  element(
    "div",
    "heading",
    element("div", "", title, facts),
    element("div", "row", again, wholeChart, link("Sessions", "#")),
  ),
  strip,
  range,
);
const main = element("main", "", element("section", "", head, rows));

/** @param {Open} now */
function factsOf({ timeline, problem }) {
  if (problem || !timeline) return problem || "Looking for the ideas…";
  const { session, ideas, take } = timeline;
  const tries = allTries(ideas).length;
  const found = `${counted(ideas.length, "idea")} in ${tries} ${tries === 1 ? "try" : "tries"}`;
  const silent = take === "voicings" && "no sound was kept, so the chords are played";
  return dotted(clockTime(session.length), found, session.running && "still running", silent);
}

// A time that was not retyped is cut exactly, not to the second that is shown.
/** @param {Event} event */
range.onsubmit = (event) => {
  event.preventDefault();
  const { id, range: dragged } = open.now;
  /** @type {(field: HTMLInputElement, time: number) => string} */
  const place = ({ value }, time) => (value === clockTime(time) ? `${time.toFixed(3)}s` : value);
  if (id && dragged) cutOut(id, { from: place(from, dragged.start), to: place(to, dragged.end) });
};

open.watch((now, before) => {
  title.textContent = now.timeline?.session.title ?? "";
  facts.textContent = factsOf(now);
  if (now.id) document.title = dotted(now.timeline?.session.title, "chordd");
  wholeChart.href = `#session-${now.id}`;
  again.hidden = !now.problem && !now.timeline?.session.running;
  strip.hidden = !now.timeline;
  range.hidden = !now.range;
  if (now.range && now.range !== before.range) [from.value, to.value] = [now.range.start, now.range.end].map(clockTime);
});

Object.assign(head, { id: "ideas-head" });
Object.assign(range, { id: "ideas-range", hidden: true });
addStyles("ideas/ideas.css");
addView({
  address: /^ideas-(\d+)(?:-at-(\d+))?$/,
  main,
  async open(id, time) {
    open.set({ ...CLOSED, id: Number(id) });
    await load();
    const at = time && open.now.id === Number(id) && nearestTry(open.now.timeline?.ideas ?? [], Number(time));
    if (at) showTry(at);
  },
  close() {
    open.set(CLOSED);
    document.title = "chordd";
  },
});
addEventListener("keydown", ({ key }) => key === "Escape" && open.now.id && open.set({ playing: null, range: null }));

const toIdeas = link("Show the ideas", "#");
addPanel(
  "Ideas",
  element("p", "facts", "The tries in this take, to hear, star and cut out. Or drag over bars."),
  toIdeas,
);
model.watch(({ song }) => Object.assign(toIdeas, { href: `#ideas-${song?.id}` }));
addRangeAction("Cut out", ({ id, bars }, { first, last }) =>
  cutOut(id, { from: String(bars[first].number), to: String(bars[last].number) }),
);
