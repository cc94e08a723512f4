// The view of one song: its title and facts, and moving about in its chart.

import { pointedAt } from "../chart/sheet.js";
import { around, byId, counted, dotted, element, pretty, sentence, setText } from "../draw.js";
import { addView } from "../frame.js";
import { live } from "../live/live.js";
import { rename } from "../song/edits.js";
import { choose, model, openSong } from "../song/model.js";
import { doubts, inSamePass, stepBeat, stepDoubt, stepLine, stepToEnd } from "../song/reading.js";
import { toast } from "../toast.js";
import { closeCard, openCard } from "./card.js";
import { bindField } from "./fields.js";
import { focusChosen } from "./in-view.js";
import { addKeys } from "./keys.js";
import { moveChange, removeChange, repeatInOtherPasses } from "./mending.js";

/** @import { Place, Sheet } from "../song/shapes.js" */
/** @import { Action } from "./keys.js" */

const title = byId("title", HTMLInputElement);
let fingers = false;

function showFacts() {
  const { song, sheet } = model.now;
  if (!sheet) return setText(byId("facts"), song?.problem || "Reading the take…");
  const facts = [sheet.key && pretty(sheet.key), sheet.bars[0].meter, `${Math.round(sheet.tempo)} bpm`];
  const remark = sheet.remark.replace(/\b[A-G][b#]/g, pretty);
  const running = sheet.running && !live.now.lost && "still running";
  setText(byId("facts"), dotted(...facts, counted(sheet.bars.length, "bar"), remark, running));
}

/** @param {Sheet | null} sheet */
function showSheet(sheet) {
  const count = sheet ? doubts(sheet).length : 0;
  const order = (sheet?.order ?? []).map((part) => element("b", "", part));
  const sources = sheet ? [sheet.provenance, ...sheet.notices].concat(sheet.why_no_take ?? []).map(sentence) : [];
  document.title = dotted(sheet?.title, "chordd");
  for (const part of byId("desk").querySelectorAll(".needs-chart")) part.toggleAttribute("inert", !sheet);
  byId("printed-title").textContent = sheet?.title ?? "";
  byId("doubt").textContent = count ? `${count} to check` : "Nothing to check";
  byId("doubt", HTMLButtonElement).disabled = !count;
  byId("order").hidden = !order.length;
  byId("order").replaceChildren(element("span", "facts", "Order"), ...order);
  byId("sources").textContent = sources.join(" ");
}

/** @param {Place} place */
function goTo(place) {
  choose(place);
  focusChosen();
}

/** @type {(find: (sheet: Sheet, place: Place, step: number) => Place, step: number) => Action} */
const going = (find, step) => (sheet, chosen) => goTo(find(sheet, chosen, step));

/** @type {(step: number) => Action} */
const toDoubt = (step) => (sheet, chosen) => {
  const next = stepDoubt(sheet, chosen, step);
  closeCard();
  if (next) goTo(next);
  else toast("chordd doubts no chord here.");
  return { takeBack: () => (next ? goTo(chosen) : toast("")) };
};

/** @type {(beats: number, parts: number) => Action} */
const moving = (beats, parts) => (sheet, chosen) => {
  moveChange(sheet, chosen, beats + parts / sheet.bars[chosen.index].parts, true);
  focusChosen();
};

/** @type {Action} */
const remove = (sheet, chosen) => removeChange(sheet, chosen, true);

function backToTheChart() {
  if (byId("editor").hidden) model.set({ range: null });
  closeCard();
  focusChosen();
}

addView({
  address: /^session-(\d+)$/,
  main: byId("desk"),
  open: (id) => openSong(Number(id)),
  close() {
    toast("");
    openSong(null);
  },
});

model.watch((now, before) => {
  showFacts();
  byId("working").classList.toggle("busy", now.busy);
  byId("retry").hidden = !now.song?.problem;
  if (now.sheet !== before.sheet || now.song !== before.song) showSheet(now.sheet);
  if (now.sheet && !before.sheet && !around({ target: document.activeElement }, "#desk :not(#retry)")) focusChosen();
});
live.watch((now, before) => {
  if (now.lost === before.lost) return;
  showFacts();
  if (!now.lost) model.now.song?.load();
});

bindField(title, (sheet) => sheet.title, rename);
title.addEventListener("keydown", ({ key }) => key === "Enter" && title.blur());
byId("retry").onclick = () => model.now.song?.load();
byId("sheet").onclick = (event) => {
  const [{ sheet, chosen }, at] = [model.now, pointedAt(event)];
  if (!sheet || !at) return;
  const [index, onLabel] = [inSamePass(sheet, chosen.index, at.written), around(event, ".label")];
  goTo({ index: onLabel && !sheet.bars[index].section ? at.written.played[0] : index, beat: at.beat });
  openCard(onLabel ? "section" : fingers ? undefined : "chord");
};
byId("doubt").onclick = () => {
  if (model.now.sheet) toDoubt(1)(model.now.sheet, model.now.chosen);
  openCard(fingers ? undefined : "chord");
};
addEventListener("pointerdown", ({ pointerType }) => {
  fingers = pointerType !== "mouse";
});
// A button that was clicked keeps the focus, and Space would press it again rather than play.
byId("desk").addEventListener("click", (event) => {
  if (event.detail) around(event, "#transport button, aside button")?.blur();
});

const IN_CHART = { inChart: true };
const ARROWS = {
  ArrowLeft: going(stepBeat, -1),
  ArrowRight: going(stepBeat, 1),
  ArrowUp: going(stepLine, -1),
  ArrowDown: going(stepLine, 1),
  Home: going(stepToEnd, -1),
  End: going(stepToEnd, 1),
};
addKeys("← → ↑ ↓", "choose a beat", ARROWS, IN_CHART);
addKeys("A to G, Enter", "type a chord; ↓ tries the others", { Enter: () => openCard("chord") }, IN_CHART);
addKeys("N, Shift+N", "next or previous doubt", { n: toDoubt(1), "Shift+n": toDoubt(-1) });
addKeys(
  "Shift+← →",
  "move the change a beat",
  { "Shift+ArrowLeft": moving(-1, 0), "Shift+ArrowRight": moving(1, 0) },
  IN_CHART,
);
addKeys(", .", "move it an eighth", { ",": moving(0, -1), ".": moving(0, 1) }, IN_CHART);
addKeys("Delete", "remove the change", { Delete: remove, Backspace: remove }, IN_CHART);
addKeys("P", "the same in the other passes", { p: repeatInOtherPasses });
addKeys("S", "start or name a section", { s: () => openCard("section") });
addKeys("Escape", "back to the chart", { Escape: backToTheChart });
