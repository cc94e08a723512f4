// The list of corrections, with undo and redo, and deleting the session.

import { api } from "../daemon.js";
import { finishTyping } from "../drafts.js";
import { button, byId, causeOf, counted, element } from "../draw.js";
import { setsWarning } from "../sets/membership.js";
import { plainly } from "../song/edits.js";
import { model, queue, queueEdit } from "../song/model.js";
import { complain, toast } from "../toast.js";
import { addKeys } from "./keys.js";
import { forgetOffer } from "./mending.js";

/** @import { Step } from "../song/shapes.js" */

/** @param {unknown} error */
const failed = (error) => complain(causeOf(error));

/** @param {Step} [chosen] */
function undo(chosen) {
  const none = "This tab has nothing to undo. The × beside a correction undoes any.";
  finishTyping();
  forgetOffer();
  model.now.song?.undo(chosen).then((step) => toast(step ? `Undone: ${step.text}` : none), failed);
}

function redo() {
  model.now.song?.redo().then((step) => toast(step ? `Redone: ${step.text}` : "There is nothing to redo."), failed);
}

/** @param {Step} step */
function drawStep(step) {
  const undoer = button("×", ({ detail }) => detail > 1 || undo(step)); // the next row moves under a double click
  Object.assign(undoer, { title: "Undo this", ariaLabel: `Undo ${step.text}` });
  return element("li", "", element("span", "", step.text), undoer);
}

model.watch(({ song, sheet }, before) => {
  if (sheet?.steps !== before.sheet?.steps)
    byId("steps").replaceChildren(...(sheet?.steps ?? []).map(drawStep).reverse());
  byId("undo", HTMLButtonElement).disabled = !song?.canUndo;
  byId("redo", HTMLButtonElement).disabled = !sheet || !song?.canRedo;
  byId("reset", HTMLButtonElement).disabled = !sheet?.steps.length;
  byId("delete", HTMLButtonElement).disabled = Boolean(sheet?.running);
});

byId("undo").onclick = () => undo();
byId("redo").onclick = redo;
byId("reset").onclick = () => {
  const count = counted(model.now.sheet?.steps.length ?? 0, "correction");
  if (confirm(`Undo ${count} for good?`)) queueEdit(plainly("DELETE", "/corrections"));
};
byId("delete").onclick = () => {
  const { song, sheet } = model.now;
  if (!song || !confirm(`Delete “${sheet?.title ?? `Session ${song.id}`}” for good?${setsWarning(song.id)}`)) return;
  queue
    .add(() => api(song.path(), { method: "DELETE" }))
    .then(() => model.now.song === song && location.assign("#"), failed);
};
addKeys("Ctrl+Z, U", "undo", { u: () => undo(), "Ctrl+z": () => undo() });
addKeys("Ctrl+Y, Shift+U", "redo", { "Shift+u": redo, "Ctrl+Shift+z": redo, "Ctrl+y": redo });
