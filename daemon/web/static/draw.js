// Elements, chord symbols and wording. Text only ever goes in as text, never as markup.

export const NO_CHORD = "N.C.";

/**
 * @template {typeof HTMLElement} [Kind=typeof HTMLElement]
 * @param {string} id
 * @param {Kind} [kind]
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`the page has no such #${id}`);
  return /** @type {InstanceType<Kind>} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} [className]
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @type {(label: Node | string, onclick: (event: MouseEvent) => unknown, className?: string) => HTMLButtonElement} */
export const button = (label, onclick, className) =>
  Object.assign(element("button", className, label), { type: "button", onclick });

/**
 * The nearest element around an event's target that matches.
 * @type {(event: { target: unknown }, selector: string) => HTMLElement | null}
 */
export const around = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/**
 * Only when it differs: a screen reader would say it again.
 * @type {(shown: HTMLElement, text: string) => void}
 */
export function setText(shown, text) {
  if (shown.textContent !== text) shown.textContent = text;
}

/** @type {(count: number, word: string) => string} */
export const counted = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;

/**
 * The daemon's messages are written for a terminal.
 * @param {string} text
 */
export const sentence = (text) =>
  text.replace(/^(?!chordd)[a-z](?!\S*\.\w)/, (letter) => letter.toUpperCase()).replace(/\.?$/, ".");

/** @param {unknown} error */
export const causeOf = (error) => sentence(error instanceof Error ? error.message : String(error));

/** @param {unknown[]} facts Those that are empty are left out. */
export const dotted = (...facts) => facts.filter(Boolean).join(" · ");

/** @param {string} name Of a chord or a key. */
export const pretty = (name) => name.replaceAll("b", "♭").replaceAll("#", "♯");

/** @param {string} text */
const withSigns = (text) =>
  pretty(text)
    .split(/([♭♯])/)
    .map((part, index) => (index % 2 ? element("span", "sign", part) : part));

/** @param {string} name */
export function symbol(name) {
  if (name === NO_CHORD) return element("span", "symbol silent", name);
  const [root] = name.match(/^(?:[A-G][b#]*|[b#]*(?:[IV]+|[iv]+|[1-7]))/) ?? [""];
  return element("span", "symbol", ...withSigns(root), element("span", "type", ...withSigns(name.slice(root.length))));
}
