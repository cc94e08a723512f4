// Fields whose value is saved as one edit when the user has done with them, and for the song in which it was typed.

import { dropDraft, hasDraft, holdDraft, saveDraft } from "../drafts.js";
import { model, queueEdit } from "../song/model.js";

/** @import { Edit, Sheet } from "../song/shapes.js" */

/**
 * Only if they differ: a menu that is open would close.
 * @type {(menu: HTMLSelectElement, options: HTMLOptionElement[]) => void}
 */
export function fillMenu(menu, options) {
  const same =
    options.length === menu.length &&
    options.every(({ text, value }, at) => text === menu.options[at].text && value === menu.options[at].value);
  if (!same && !hasDraft(menu)) menu.replaceChildren(...options);
}

/**
 * Enter or leaving the field saves it, and Escape gives it up. A menu's choice is saved at once, unless keys made it:
 * they pass through every choice on the way.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {(sheet: Sheet) => string} read
 * @param {(value: string) => Edit} editOf
 */
export function bindField(field, read, editOf) {
  let keyIsDown = false;
  let unsaved = 0;

  function show() {
    const value = model.now.sheet ? read(model.now.sheet) : "";
    if (!hasDraft(field) && !unsaved && field.value !== value) field.value = value;
  }

  field.addEventListener(field instanceof HTMLSelectElement ? "change" : "input", () => {
    const [{ song, sheet }, { value }] = [model.now, field];
    holdDraft(field, async () => {
      const counts = Number(song === model.now.song);
      unsaved += counts;
      if (unsaved > 1 || !sheet || value !== read(sheet)) await queueEdit(editOf(value), { song });
      if (song === model.now.song) unsaved -= counts;
      show();
    });
    if (field instanceof HTMLSelectElement && !keyIsDown) saveDraft(field);
  });
  field.addEventListener("blur", () => {
    keyIsDown = false;
    saveDraft(field);
  });
  for (const kind of ["keydown", "keyup", "pointerdown"]) {
    field.addEventListener(kind, (event) => {
      const key = event instanceof KeyboardEvent ? event.key : "";
      keyIsDown = kind === "keydown";
      if (key === "Enter") saveDraft(field);
      if (key === "Escape" && dropDraft(field)) show();
    });
  }
  model.watch((now, before) => {
    if (now.song !== before.song) unsaved = 0;
    if (now.sheet !== before.sheet) show();
  });
}
