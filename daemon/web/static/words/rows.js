// The lines as fields: each can be retyped, moved to another time, or heard.

import { dropDraft, hasDraft, holdDraft, saveDraft } from "../drafts.js";
import { button, element } from "../draw.js";
import { model, queueEdit } from "../song/model.js";
import { complain } from "../toast.js";
import { clock, mendLines, parseClock } from "./lines.js";
import { playUpTo } from "./tapping.js";

/** @import { Line, LineEdit } from "./shapes.js" */

export const rows = element("ol", "lines");

/** @param {number} index */
const lineAt = (index) => model.now.sheet?.words.lines[index];

/** @type {(index: number, name: string, edit: (typed: string, line: Line) => Partial<LineEdit> | undefined) => HTMLInputElement} */
function field(index, name, edit) {
  const input = Object.assign(element("input", name), { dir: "auto", autocomplete: "off", enterKeyHint: "done" });
  input.ariaLabel = `The ${name} of line ${index + 1}`;
  input.oninput = () => {
    const [{ song }, line, typed] = [model.now, lineAt(index), input.value];
    holdDraft(input, () => {
      const change = line && edit(typed, line);
      if (change) queueEdit(mendLines([{ line: index, was: line.text, ...change }]), { song });
      showRows();
    });
  };
  input.onblur = () => saveDraft(input);
  input.onkeydown = ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) saveDraft(input);
    if (key === "Escape" && dropDraft(input)) showRows();
  };
  return input;
}

/** @param {string} typed */
function newStart(typed) {
  const start = parseClock(typed);
  if (start === undefined) complain(`“${typed}” is not a time: write it as in 1:02.5.`);
  return start === undefined ? undefined : { start };
}

/** @param {number} index */
function drawRow(index) {
  const time = Object.assign(field(index, "time", newStart), { placeholder: "–:––" });
  const text = field(index, "text", (typed, line) => (typed.trim() === line.text ? undefined : { text: typed.trim() }));
  const play = button("▶\ufe0e", () => playUpTo(lineAt(index)?.start ?? 0));
  play.ariaLabel = `Play line ${index + 1}`;
  return element("li", "", time, text, play);
}

// Rows are updated in place, so that the focus and what is being typed stay.
export function showRows() {
  const lines = model.now.sheet?.words.lines ?? [];
  while (rows.children.length > lines.length) rows.lastChild?.remove();
  for (const [index, line] of lines.entries()) {
    const row = rows.children[index] ?? rows.appendChild(drawRow(index));
    const values = [clock(line.start), line.text];
    for (const [at, input] of row.querySelectorAll("input").entries()) {
      if (!hasDraft(input) && input.value !== values[at]) input.value = values[at];
    }
    row.lastElementChild?.toggleAttribute("disabled", line.start === null);
    row.classList.toggle("opens", line.opens_stanza);
  }
}
