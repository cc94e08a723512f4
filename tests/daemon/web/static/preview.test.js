import assert from "node:assert/strict";
import { test } from "node:test";
import { movedTo, withChord, withMovedChange, withoutChange } from "../../../../daemon/web/static/song/preview.js";
import { at, changes, sheetOf } from "./sheets.js";

const sheet = sheetOf("C Am Am F,G");

test("a chord lasts to the end of the one that it replaces, or of the bar", () => {
  assert.deepEqual(changes(withChord(sheet, at(2, 3), "E7")), ["C@1", "Am@1 E7@3", "Am@1", "F@1 G@3"]);
  assert.deepEqual(changes(withChord(sheet, at(4), "Am")), ["C@1", "Am@1", "-", "G@3"]);
});

test("without a change the chord before it goes on, over bar lines too", () => {
  assert.deepEqual(changes(withoutChange(sheet, at(2))), ["C@1", "-", "-", "F@1 G@3"]);
  assert.deepEqual(changes(withoutChange(sheet, at(1))), ["N.C.@1", "Am@1", "-", "F@1 G@3"]);
  assert.equal(withoutChange(sheet, at(3)), sheet);
});

test("a change moves over a bar line, but never onto its neighbour", () => {
  assert.deepEqual(changes(withMovedChange(sheet, at(2), -0.5)), ["C@1 Am@4.5", "-", "-", "F@1 G@3"]);
  assert.deepEqual(changes(withMovedChange(sheet, at(4), 1)), ["C@1", "Am@1", "-", "F@2 G@3"]);
  for (const [place, beats] of [
    [at(4), 2],
    [at(4, 3), -2],
    [at(4, 3), 2],
    [at(1), -1],
    [at(3), 1],
  ]) {
    assert.equal(movedTo(sheet, place, beats), undefined);
  }
  assert.deepEqual(movedTo(withMovedChange(sheet, at(1), 1), at(1, 2), -1), at(1), "back over the silence before it");
});

test("after any edits each bar is filled from end to end, and the first sheet is as it was", () => {
  const untouched = JSON.stringify(sheet);
  let [now, seed] = [sheet, 1];
  const pick = (count) => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  for (let turn = 0; turn < 2000; turn++) {
    const place = { index: pick(4), beat: pick(8) / 2 };
    const beats = [-1, -0.5, 0.5, 1][pick(4)];
    now = [withChord(now, place, "CFG"[pick(3)]), withoutChange(now, place), withMovedChange(now, place, beats)][
      pick(3)
    ];
    for (const { chords } of now.bars) {
      assert.deepEqual([0, ...chords.map(({ end }) => end)], [...chords.map(({ beat }) => beat), 4]);
      assert.ok(chords.every(({ beat, end }) => beat < end));
    }
  }
  assert.equal(JSON.stringify(sheet), untouched);
});
