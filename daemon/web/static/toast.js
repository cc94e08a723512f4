// Messages at the foot of the page: what has just been done, and what has failed. Good news never hides bad news.

import { button, byId, element } from "./draw.js";

/** @typedef {{ label: string, accept: () => unknown }} Offer */

const SHOWN_MS = 5000;
const SHOWN_LONGER_MS = 15000; // for one that must be read, or answered
const MOST_FAILURES = 3;

const news = byId("toast");
const failures = byId("failures");
let timer = 0;

/** @type {(text: string, offer: Offer | undefined, close: () => void) => HTMLElement[]} */
function wording(text, offer, close) {
  const words = element("span", "", text);
  if (!offer) return [words];
  const accept = () => {
    close();
    offer.accept();
  };
  return [words, button(offer.label, accept)];
}

/**
 * An empty text takes the message away.
 * @type {(text: string, offer?: Offer) => void}
 */
export function toast(text, offer) {
  const close = () => news.replaceChildren();
  clearTimeout(timer);
  news.replaceChildren(...(text ? wording(text, offer, close) : []));
  timer = setTimeout(close, offer ? SHOWN_LONGER_MS : SHOWN_MS);
}

/**
 * With an offer, such as to try again, it stays until it is answered. Gives a function that takes it away.
 * @type {(text: string, offer?: Offer) => () => void}
 */
export function complain(text, offer) {
  const row = element("p", "message failed");
  const close = () => row.remove();
  row.append(...wording(text, offer, close), Object.assign(button("×", close, "close"), { ariaLabel: "Close" }));
  for (const old of [...failures.children]) if (old.firstChild?.textContent === text) old.remove();
  failures.append(row);
  if (failures.children.length > MOST_FAILURES) failures.firstChild?.remove();
  if (!offer) setTimeout(close, SHOWN_LONGER_MS);
  return close;
}
