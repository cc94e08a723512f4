// The panel for practice: speed, count-in, click, pitch, and marks for the user's own playing.

import { counted, dotted, element, setText } from "../draw.js";
import { addPanel, addStyles } from "../frame.js";
import { live } from "../live/live.js";
import { model } from "../song/model.js";
import { isListening, marks } from "./marks.js";
import { practice, transposition } from "./practice.js";

const SPEEDS = { min: "50", max: "125", step: "5" }; // percent

/** @type {(name: "countIn" | "click" | "transposed" | "marking", words: string) => HTMLLabelElement} */
function choice(name, words) {
  const box = Object.assign(element("input"), { type: "checkbox", name });
  box.onchange = () => practice.set({ [name]: box.checked });
  return element("label", "check", box, words);
}

const speed = Object.assign(element("input"), { type: "range", name: "speed", ...SPEEDS });
const speedText = element("output");
const transposed = choice("transposed", "The sound follows the transposition");
const marking = choice("marking", "Mark the bars that I play right");
const score = element("p", "facts");
const panel = addPanel(
  "Practice",
  element("label", "", "Speed", speed, speedText),
  element("div", "row", choice("countIn", "Count in"), choice("click", "Click")),
  transposed,
  marking,
  score,
  element("p", "facts", "To loop some bars, drag over them and press Loop."),
);

function scoreInWords() {
  const bars = [...marks.now.bars.values()];
  if (!isListening()) return "With “chordd run” listening, it marks the bars that you play right.";
  return bars.length ? `${bars.filter(Boolean).length} of ${counted(bars.length, "bar")} right` : "";
}

function show() {
  const [{ percent }, { sheet }] = [practice.now, model.now];
  speed.value = String(percent);
  speed.ariaValueText = `${percent} %`;
  setText(speedText, dotted(`${percent} %`, sheet && `${Math.round((sheet.tempo * percent) / 100)} bpm`));
  setText(/** @type {HTMLElement} */ (panel.firstChild), dotted("Practice", percent !== 100 && `${percent} %`));
  transposed.hidden = !sheet || !transposition(sheet);
  marking.hidden = !isListening();
  setText(score, scoreInWords());
}

panel.id = "practice";
score.role = "status";
speed.oninput = () => practice.set({ percent: Number(speed.value) });
speed.onpointerup = () => speed.blur(); // so that Space plays
for (const store of [practice, marks, live]) store.watch(show);
model.watch((now, before) => (now.song === before.song ? show() : practice.set({ percent: 100 })));
addStyles("practice/practice.css");
