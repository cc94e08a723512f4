// Putting a list's rows in order by their handles: with a mouse or a finger, or with the arrow keys.

import { around } from "../draw.js";

const EDGE_PX = 48; // a drag this near the top or the foot of the window scrolls it
const SCROLL_PX = 12;

/** @type {(list: HTMLElement, moved: (row: HTMLElement, position: number) => void) => { dragging: boolean }} */
export function makeOrderable(list, moved) {
  const state = { dragging: false };
  /** @param {HTMLElement} row */
  const placeOf = (row) => [...list.children].indexOf(row);

  // The others move round the row, which would lose the focus and the finger if it were taken out itself.
  /** @type {(row: HTMLElement, position: number) => void} */
  function place(row, position) {
    while (placeOf(row) > position && row.previousElementSibling) row.after(row.previousElementSibling);
    while (placeOf(row) < position && row.nextElementSibling) row.before(row.nextElementSibling);
  }

  /** @type {(row: HTMLElement, handle: HTMLElement) => void} */
  function drag(row, handle) {
    const first = placeOf(row);
    state.dragging = true;
    row.classList.add("dragged");
    handle.onpointermove = ({ clientY }) => {
      const others = [...list.children].filter((each) => each !== row).map((each) => each.getBoundingClientRect());
      place(row, others.filter(({ top, height }) => top + height / 2 < clientY).length);
      scrollBy(0, SCROLL_PX * (Number(clientY > innerHeight - EDGE_PX) - Number(clientY < EDGE_PX)));
    };
    handle.onlostpointercapture = () => {
      handle.onpointermove = null;
      state.dragging = false;
      row.classList.remove("dragged");
      if (placeOf(row) !== first) moved(row, placeOf(row));
    };
  }

  list.addEventListener("pointerdown", (event) => {
    const [handle, row] = [around(event, ".handle"), around(event, "li")];
    if (!handle || !row || event.button) return;
    handle.setPointerCapture(event.pointerId);
    drag(row, handle);
  });
  list.addEventListener("keydown", (event) => {
    const row = around(event, ".handle") && around(event, "li");
    if (!row) return;
    const first = placeOf(row);
    const wanted = { ArrowUp: first - 1, ArrowDown: first + 1, Home: 0, End: Infinity }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    place(row, wanted);
    row.scrollIntoView({ block: "nearest" });
    if (placeOf(row) !== first) moved(row, placeOf(row));
  });
  return state;
}
