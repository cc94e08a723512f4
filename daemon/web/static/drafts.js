// What has been typed or picked in a field, and is saved once the user has done with it.
// A draft knows its own session, since the browser may report the field's end when another is open already.

/** @type {Map<object, () => void>} */
const drafts = new Map();

/** @type {(field: object, save: () => void) => void} */
export function holdDraft(field, save) {
  drafts.set(field, save);
}

/** @param {object} field */
export const hasDraft = (field) => drafts.has(field);

/** @param {object} field */
export const dropDraft = (field) => drafts.delete(field);

/** @param {object} field */
export function saveDraft(field) {
  const save = drafts.get(field);
  drafts.delete(field);
  save?.();
}

// Before anything that must see all that was typed: a download, another view, the end of the page.
export function finishTyping() {
  for (const field of [...drafts.keys()]) saveDraft(field);
}
