// The words at the foot of the page while the song plays: the line that is sung and the next, or the one to tap.

import { button, byId, element, setText } from "../draw.js";
import { playback, stop } from "../player/player.js";
import { model } from "../song/model.js";
import { divided, linesAt } from "./lines.js";
import { takeTapBack, tap, tapping } from "./tapping.js";

const [sung, unsung, next] = [element("b"), element("span"), element("p", "next")];
const line = element("p", "line", sung, unsung);
// A finger's click comes only as it lifts, which is too late.
const tapper = button("Tap (T)", ({ detail }) => detail || tap(), "main");
const buttons = element("div", "row", button("Back", takeTapBack), tapper, button("Done", stop));
const prompter = element("div", "", line, next, buttons);

/** @returns {[sung: string, unsung: string, next: string] | undefined} */
function toShow() {
  const [lines, { playing, position }, due] = [model.now.sheet?.words.lines ?? [], playback.now, tapping.now.next];
  if (due !== null) return [lines[due - 1]?.text ?? "Tap as this line begins:", "", lines[due]?.text ?? ""];
  if (!playing || !position || lines.every(({ start }) => start === null)) return undefined;
  const [now, after] = linesAt(lines, position.time);
  return [...divided(lines[now] ?? { text: "", cues: [] }, position.time), lines[after]?.text ?? ""];
}

function show() {
  const texts = toShow();
  prompter.hidden = !texts;
  buttons.hidden = tapping.now.next === null;
  prompter.classList.toggle("tapping", !buttons.hidden);
  for (const [at, part] of [sung, unsung, next].entries()) setText(part, texts?.[at] ?? "");
}

Object.assign(prompter, { id: "prompter", hidden: true });
line.dir = "auto";
next.dir = "auto";
tapper.onpointerdown = tap;
buttons.addEventListener("mousedown", (event) => event.preventDefault()); // with the focus on one, Space would press it again
byId("desk").append(prompter);
playback.watch(show);
tapping.watch(show);
