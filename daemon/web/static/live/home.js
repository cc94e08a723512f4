// Shows what the daemon hears: the header, the stage, the first steps and the last bars.

import { drawBar } from "../chart/bar.js";
import { byId, dotted, element, NO_CHORD, pretty, setText, symbol } from "../draw.js";
import { frame, HOME } from "../frame.js";
import { clearStage, showChord, showInput } from "../stage.js";
import { asBar } from "./last-bars.js";
import { live } from "./live.js";

/** @import { Live } from "./live.js" */
/** @import { Chart, Status } from "./shapes.js" */

let played = false;

/** @param {Live} now */
function trouble({ status, lost }) {
  if (lost === "refused") return "chordd asks for a token that this tab does not have.";
  if (lost) return "chordd is not running, or cannot be reached. This page reconnects by itself.";
  if (!status?.device) return "";
  if (!status.connected) return `Waiting for ${status.device}. chordd picks it up as soon as it is there.`;
  if (!status.saving) return "Sessions are not being saved. “chordd doctor” says why.";
  return status.input_problem === "clipping" ? "The input is clipping. Turn it down." : "";
}

/** @param {Status} status */
function showFirstSteps({ source, device, instance }) {
  for (const steps of byId("welcome").querySelectorAll("ol")) steps.hidden = steps.dataset.source !== source;
  for (const name of byId("welcome").querySelectorAll("code")) {
    if (name.matches(".device")) setText(name, device);
    if (name.matches(".port")) setText(name, instance === "default" ? "chordd:in" : `chordd-${instance}:in`);
  }
}

/** @param {Status} status */
function showStatus(status) {
  const { instance, device, position, connected, session } = status;
  const where = position && `DAW ${position.running ? "at" : "stopped at"} bar ${position.bar}, beat ${position.beat}`;
  document.body.dataset.state = connected ? "listening" : device ? "waiting" : "idle";
  setText(byId("source"), dotted(instance !== "default" && instance, device));
  setText(byId("position"), where ?? "");
  byId("bars").classList.toggle("settling", session !== null);
  showFirstSteps(status);
  showInput(status);
}

/** @param {Chart} chart */
function showBars({ key, tempo, lines }) {
  setText(byId("recent-facts"), dotted(key && pretty(key), lines[0]?.[0].meter, tempo && `${Math.round(tempo)} bpm`));
  const drawn = lines.map((line) => element("li", "system", ...line.map((bar) => drawBar(asBar(bar)))));
  byId("bars").replaceChildren(...drawn);
}

live.watch((now, before) => {
  const { status, chord, bars, lost } = now;
  const sounding = chord && chord.name !== NO_CHORD;
  played ||= Boolean(sounding || status?.session || bars?.lines.length);
  if (chord !== before.chord) byId("now").replaceChildren(sounding ? symbol(chord.name) : "");
  if (chord && chord !== before.chord) showChord(chord);
  if (status && status !== before.status) showStatus(status);
  if (bars && bars !== before.bars) showBars(bars);
  if (lost && !chord) {
    document.body.dataset.state = "gone";
    setText(byId("source"), "not connected");
    clearStage();
  }
  setText(byId("notice-text"), trouble(now));
  byId("notice").hidden = !trouble(now);
  byId("enter-token").hidden = lost !== "refused";
  byId("now").hidden = !status?.device || frame.now.view === HOME;
  byId("welcome").hidden = played || !status;
  byId("recent").hidden = !played;
});

byId("enter-token").onclick = () => location.reload(); // the daemon answers with its field for the token
clearStage();
