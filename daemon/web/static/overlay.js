// Only the chord. With none, or with no daemon, a stream shows nothing at all.

import { listen } from "./daemon.js";
import { byId, NO_CHORD, symbol } from "./draw.js";

const query = new URLSearchParams(location.search);
const shown = byId("chord");

// A name that is too long for the picture gets smaller.
function fit() {
  const name = shown.firstElementChild;
  if (!(name instanceof HTMLElement)) return;
  name.style.fontSize = "";
  name.style.fontSize = `${Math.min(Math.floor((100 * shown.clientWidth) / (name.offsetWidth + 1)), 100)}%`;
}

/** @param {{ name: string }} chord */
function show({ name }) {
  shown.replaceChildren(name === NO_CHORD ? "" : symbol(name));
  fit();
}

// The browser ignores a value that is no size or colour, and the style sheet's then stands.
const size = query.get("size") ?? "";
const colour = query.get("color") ?? query.get("colour") ?? "";
shown.style.fontSize = /^[\d.]+$/.test(size) ? `${size}px` : size;
shown.style.color = /^[\da-f]{3,8}$/i.test(colour) ? `#${colour}` : colour;
shown.style.textAlign = query.get("align") ?? "";

addEventListener("resize", fit);
listen({ chord: show }, () => shown.replaceChildren());
