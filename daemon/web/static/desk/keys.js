// The keyboard, while a song is open and no text is being typed. No key waits for the daemon.

import { around, byId, element } from "../draw.js";
import { model } from "../song/model.js";
import { closeCard, openCard } from "./card.js";
import { nameBegun } from "./typing.js";

/** @import { Place, Sheet } from "../song/shapes.js" */

/**
 * A key that may turn out to be the start of a chord's name returns `{ takeBack }`.
 * @typedef {(sheet: Sheet, chosen: Place) => unknown} Action
 */

const FIELDS = "textarea, select, dialog, input:not([type=checkbox], [type=radio])";
const MODIFIERS = ["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock"];

/** @type {Map<string, { action: Action, inChart: boolean }>} */
const actions = new Map();
/** @type {{ key: string, at: number, takeBack: () => void } | undefined} */
let last;

/**
 * Adds keys, and their line to the list of shortcuts. A to H, I, V and the digits begin a chord's name.
 * @param {string} shown
 * @param {string} help
 * @param {Record<string, Action>} keys By names such as `l`, `Shift+n`, `Ctrl+z` and `ArrowUp`.
 * @param {{ inChart?: boolean }} [where] Only while the focus is not on another control.
 */
export function addKeys(shown, help, keys, { inChart = false } = {}) {
  byId("keys").append(element("dt", "", shown), element("dd", "", help));
  for (const [name, action] of Object.entries(keys)) actions.set(name, { action, inChart });
}

/** @param {KeyboardEvent} event */
function nameOf({ key, shiftKey, ctrlKey, metaKey }) {
  const shifted = shiftKey && (key.length > 1 || /\p{L}/u.test(key)); // some keyboards need Shift for a full stop
  return `${ctrlKey || metaKey ? "Ctrl+" : ""}${shifted ? "Shift+" : ""}${key.length === 1 ? key.toLowerCase() : key}`;
}

/** @type {(event: KeyboardEvent, before: typeof last) => boolean} */
function beginName(event, before) {
  const typed = nameBegun(event.key, before && { key: before.key, agoMs: event.timeStamp - before.at });
  if (!typed || event.ctrlKey || event.metaKey) return false;
  if (typed !== event.key) before?.takeBack();
  openCard("chord", typed);
  return true;
}

/** @type {(event: KeyboardEvent, sheet: Sheet, before: typeof last) => boolean} */
function act(event, sheet, before) {
  const inChart = event.target === document.body || Boolean(around(event, "#sheet"));
  if (inChart && beginName(event, before)) return true;
  const found = actions.get(nameOf(event));
  if (!found || (found.inChart && !inChart)) return false;
  if (!inChart && event.key === " " && around(event, "button, summary, [type=checkbox]")) return false;
  if (found.inChart) closeCard();
  const { takeBack } = Object(found.action(sheet, model.now.chosen));
  if (takeBack) last = { key: event.key, at: event.timeStamp, takeBack };
  return true;
}

addEventListener("keydown", (event) => {
  if (!event.key || MODIFIERS.includes(event.key)) return;
  const [{ sheet }, before] = [model.now, last];
  last = undefined;
  if (!sheet || byId("desk").hidden || event.altKey || event.defaultPrevented) return;
  if (around(event, event.key === "Escape" ? "dialog" : FIELDS)) return;
  if (act(event, sheet, before)) event.preventDefault();
});
