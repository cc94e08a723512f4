import assert from "node:assert/strict";
import { test } from "node:test";
import { nearestTry, rowsInView, snapped, starsOf } from "../../../../daemon/web/static/ideas/tries.js";
import { addressOf, clockTime } from "../../../../daemon/web/static/library/session.js";

const span = (start, end) => ({ start, end });
const IDEAS = [
  { idea: 1, tries: [span(0, 4), span(100, 130)] },
  { idea: 2, tries: [span(20, 60)] },
];

test("a time in a pause belongs to the nearer try", () => {
  assert.deepEqual(
    [2, 11, 13, 59, 500].map((time) => nearestTry(IDEAS, time).one.start),
    [0, 0, 20, 20, 100],
  );
});

test("a range dragged either way keeps to the edges that are near", () => {
  assert.deepEqual(snapped(IDEAS, [63, 18], 5), span(20, 60));
  assert.deepEqual(snapped(IDEAS, [30, 110], 5), span(30, 110));
});

test("a star in the pause after a try is that try's", () => {
  const { start, end } = starsOf(IDEAS, IDEAS[1].tries[0], 130);
  assert.ok(start < 20 && start > 19.9 && end > 99.9 && end < 100);
});

test("the rows in view are few, wherever the list is scrolled to", () => {
  assert.deepEqual(rowsInView(1000, 100, 200, 800), [0, 9]);
  assert.deepEqual(rowsInView(1000, 100, -50000, 800), [497, 511]);
  assert.deepEqual(rowsInView(2, 100, -50000, 800), [2, 2]);
});

test("only a long session opens on its ideas", () => {
  assert.equal(addressOf({ id: 3, length: 240 }, 10), "#session-3");
  assert.equal(addressOf({ id: 3, length: 7200 }, 61.2), "#ideas-3-at-62");
  assert.deepEqual([59.6, 3725].map(clockTime), ["1:00", "1:02:05"]);
});
