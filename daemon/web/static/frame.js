// What a part needs to take its place in the page: a view of its own, a panel beside the chart, a stylesheet.

import { finishTyping } from "./drafts.js";
import { byId, element } from "./draw.js";
import { Store } from "./store.js";

/**
 * @typedef {object} View The whole page below its header.
 * @property {RegExp} address It must match all that follows the `#`.
 * @property {HTMLElement} main
 * @property {(...groups: string[]) => void} [open] Gets the groups of the address.
 * @property {() => void} [close]
 */

/** @type {View} */
export const HOME = { address: /^$/, main: byId("home") };

export const frame = new Store({ view: HOME });

const views = [HOME];

/** @param {View} view */
export function addView(view) {
  views.push(view);
  view.main.hidden = true;
  if (!view.main.isConnected) byId("messages").before(view.main);
}

// The address says what is open, so that Back, a reload and a second tab all work.
export function followAddress() {
  const place = location.hash.slice(1).replace(/[?&]token=.*/, "");
  const view = views.find((each) => each.address.test(place)) ?? HOME;
  finishTyping();
  frame.now.view.close?.();
  for (const each of views) each.main.hidden = each !== view;
  if (view !== HOME) scrollTo(0, 0);
  view.open?.(...(place.match(view.address) ?? []).slice(1));
  frame.set({ view });
}

/**
 * A panel beside the chart. It is closed until the user opens it.
 * @type {(title: string, ...children: Node[]) => HTMLDetailsElement}
 */
export function addPanel(title, ...children) {
  const panel = element("details", "panel", element("summary", "", title), ...children);
  byId("panels").append(panel);
  return panel;
}

/** @param {string} path From this folder, such as `desk/card.css`. */
export function addStyles(path) {
  byId("dark").before(Object.assign(element("link"), { rel: "stylesheet", href: `/static/${path}` }));
}
