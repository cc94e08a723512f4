// The whole take at a glance: a block for each try, in its idea's colour. A click plays one, and a drag chooses a range.

import { element } from "../draw.js";
import { clockTime } from "../library/session.js";
import { heardTime } from "./listening.js";
import { showTry } from "./rows.js";
import { open } from "./state.js";
import { allTries, colourOf, nearestTry, snapped } from "./tries.js";

const TICKS_S = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800];
const TICK_PX = 70;
const DRAG_PX = 6;
const SNAP_PX = 8;
const [BLOCKS_TOP, BLOCKS_HEIGHT] = [14, 34];

export const strip = element("canvas");

/** @type {number | null} */
let pressedAt = null;
let dragging = false;

const secondsPerPixel = () => (open.now.timeline?.session.length ?? 0) / strip.clientWidth || 1;

function draw() {
  const [{ timeline, range, marked }, pen] = [open.now, strip.getContext("2d")];
  if (!timeline || !pen) return;
  const [width, height, scale] = [strip.clientWidth, strip.clientHeight, secondsPerPixel()];
  Object.assign(strip, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  pen.scale(devicePixelRatio, devicePixelRatio);
  const ink = getComputedStyle(strip).color;
  const tick = TICKS_S.find((seconds) => seconds / scale >= TICK_PX) ?? timeline.session.length;
  Object.assign(pen, { font: "11px system-ui, sans-serif", fillStyle: ink });
  for (let time = 0; time / scale < width - TICK_PX / 1.5; time += tick) {
    pen.fillRect(time / scale, height - 16, 1, 14);
    pen.fillText(clockTime(time), time / scale + 4, height - 4);
  }
  for (const { idea, one } of allTries(timeline.ideas)) {
    const [left, right] = [one.start / scale, one.end / scale];
    const height = one.start === idea.start ? BLOCKS_HEIGHT : BLOCKS_HEIGHT * 0.6;
    Object.assign(pen, { fillStyle: colourOf(idea.idea), globalAlpha: [null, idea.idea].includes(marked) ? 1 : 0.35 });
    pen.fillRect(left, BLOCKS_TOP + BLOCKS_HEIGHT - height, Math.max(right - left - 0.5, 1), height);
    Object.assign(pen, { fillStyle: ink, globalAlpha: 1 });
    if (one.starred) pen.fillText("★", (left + right) / 2 - 5, BLOCKS_TOP - 3);
  }
  const heard = heardTime();
  if (heard !== null) pen.fillRect(heard / scale - 1, 0, 2, height - 16);
  pen.globalAlpha = 0.25;
  if (range) pen.fillRect(range.start / scale, 0, (range.end - range.start) / scale, height - 16);
}

/** @param {PointerEvent} event */
const pixelOf = ({ clientX }) => Math.min(Math.max(clientX - strip.getBoundingClientRect().left, 0), strip.clientWidth);

strip.addEventListener("pointerdown", (event) => {
  [pressedAt, dragging] = [pixelOf(event), false];
  strip.setPointerCapture(event.pointerId);
});
strip.addEventListener("pointermove", (event) => {
  const [{ timeline }, scale] = [open.now, secondsPerPixel()];
  if (pressedAt === null || !timeline) return;
  dragging ||= Math.abs(pixelOf(event) - pressedAt) > DRAG_PX;
  const times = [pressedAt * scale, pixelOf(event) * scale];
  if (dragging) open.set({ range: snapped(timeline.ideas, times, SNAP_PX * scale) });
});
strip.addEventListener("pointerup", (event) => {
  const at = !dragging && nearestTry(open.now.timeline?.ideas ?? [], pixelOf(event) * secondsPerPixel());
  pressedAt = null;
  if (!at) return;
  showTry(at);
  open.set({ playing: at.one });
});
strip.onpointercancel = () => {
  pressedAt = null;
};

Object.assign(strip, { id: "strip", role: "img", ariaLabel: "The tries, in time" });
open.watch(draw);
new ResizeObserver(draw).observe(strip);
setInterval(() => open.now.playing && draw(), 250);
