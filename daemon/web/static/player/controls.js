// The player's buttons and keys, and its cursor in the chart.

import { barBox, markBars } from "../chart/sheet.js";
import { closeCard } from "../desk/card.js";
import { addKeys } from "../desk/keys.js";
import { byId, setText } from "../draw.js";
import { model } from "../song/model.js";
import { writtenAs } from "../song/reading.js";
import { LEVELS, loop, playback, playFrom, playOrStop, toggleLoop } from "./player.js";

/** @import { Playback } from "./player.js" */

const HEARD = /** @type {Playback["hear"][]} */ (Object.keys(LEVELS));

const choices = byId("hear").querySelectorAll("input");

function showWhere() {
  const { sheet, chosen } = model.now;
  const { index } = playback.now.position ?? chosen;
  if (!sheet?.bars[index]) return setText(byId("where"), "");
  const { played } = writtenAs(sheet, index);
  const pass = played.length > 1 ? `, pass ${played.indexOf(index) + 1} of ${played.length}` : "";
  setText(byId("where"), `Bar ${sheet.bars[index].number}${pass}`);
}

function showButtons() {
  const { playing, hear } = playback.now;
  setText(byId("play"), playing ? "Stop" : "Play");
  byId("play").classList.toggle("on", playing);
  byId("loop").ariaPressed = String(Boolean(loop()));
  markBars("looped", loop());
  for (const choice of choices) {
    choice.checked = choice.value === hear;
    choice.disabled = !model.now.sheet?.take && choice.value !== "chords";
  }
}

/** @type {(now: Playback["position"], before: Playback["position"]) => void} */
function showCursor(now, before) {
  const [box, bar] = now ? [barBox(now.index), model.now.sheet?.bars[now.index]] : [];
  if (now?.index !== before?.index) {
    markBars("playing", now && [now.index]);
    showWhere();
    if (byId("editor").hidden) box?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }
  if (!now || !bar) return;
  const first = bar.chords[0].beat;
  box?.style.setProperty("--reached", String(Math.max(now.beat - first, 0) / (bar.beats - first)));
}

function hearNext() {
  const { hear } = playback.now;
  if (model.now.sheet?.take) playback.set({ hear: HEARD[(HEARD.indexOf(hear) + 1) % HEARD.length] });
  return { takeBack: () => playback.set({ hear }) };
}

playback.watch((now, before) => {
  showCursor(now.position, before.position);
  if (now.playing !== before.playing || now.loopAt !== before.loopAt || now.hear !== before.hear) showButtons();
});
model.watch((now, before) => {
  if (now.sheet !== before.sheet || now.range !== before.range) showButtons();
  showWhere();
});

byId("play").onclick = playOrStop;
byId("loop").onclick = toggleLoop;
byId("play-here").onclick = () => {
  closeCard();
  playFrom(model.now.chosen.index);
};
for (const [at, choice] of choices.entries()) choice.onchange = () => playback.set({ hear: HEARD[at] });
addKeys("Space", "play from there, or stop", { " ": playOrStop });
addKeys("L", "loop the section, or the bars that you dragged over", { l: toggleLoop });
addKeys("H", "hear take, chords or both", { h: hearNext });
