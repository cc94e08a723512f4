import assert from "node:assert/strict";
import { test } from "node:test";
import { nameBegun } from "../../../../daemon/web/static/desk/typing.js";
import { asBar } from "../../../../daemon/web/static/live/last-bars.js";
import { following, loopAround } from "../../../../daemon/web/static/player/course.js";
import { passes, sameBar, samePlace } from "../../../../daemon/web/static/song/bars.js";
import { doubts, stepBeat, stepDoubt, stepLine, stepToEnd } from "../../../../daemon/web/static/song/reading.js";
import { at, changes, sheetOf } from "./sheets.js";

test("a place keeps its moment of the take when the bar lines move", () => {
  const [seen, later] = [sheetOf("C Am F G"), sheetOf("C Am F G", { start: 0.5 })];
  assert.deepEqual(samePlace(at(3), seen, later), at(2, 4));
  assert.deepEqual(samePlace(at(2, 4), later, seen), at(3));
  assert.deepEqual(samePlace(at(1), seen, later), at(1), "before the first bar");
  assert.deepEqual(samePlace(at(4, 4), later, sheetOf("C Am")), at(2, 4.5), "after the last");
  assert.equal(sameBar(2, seen, later), 2, "a bar goes with the nearest bar line");
});

test("the passes of a bar are in the sections of its name that are long enough", () => {
  const sheet = sheetOf("Verse:C Am Chorus:F G Verse:C Am Verse:C");
  assert.deepEqual([passes(sheet, 0), passes(sheet, 1), passes(sheet, 2)], [[4, 6], [5], []]);
  assert.deepEqual(passes(sheetOf("C C"), 0), []);
});

test("arrows follow the chart as it is written, and stay in their pass", () => {
  const sheet = sheetOf("C Am C Am F G C", { folded: [[0, 2], [1, 3], [4], [5], [6]] });
  assert.deepEqual(stepBeat(sheet, at(3, 4), 1), at(4));
  assert.deepEqual(stepBeat(sheet, at(2, 4), 1), at(5));
  assert.deepEqual(stepBeat(sheet, at(4), -1), at(3, 4));
  assert.deepEqual(stepBeat(sheet, at(1), -1), at(1));
  assert.deepEqual(stepLine(sheet, at(5, 2), 1), at(7, 2));
  assert.deepEqual(stepToEnd(sheet, at(1), 1), at(7, 4));
});

test("doubts go round, and sure passes outweigh a doubted one", () => {
  const sheet = sheetOf("C C C? F,G? Am?", { folded: [[0, 1, 2], [3], [4]] });
  assert.deepEqual(doubts(sheet), [at(4, 3), at(5)]);
  assert.deepEqual(stepDoubt(sheet, at(4, 3), 1), at(5));
  assert.deepEqual(stepDoubt(sheet, at(5), 1), at(4, 3));
  assert.deepEqual(stepDoubt(sheet, at(4), -1), at(5));
  assert.equal(stepDoubt(sheetOf("C"), at(1), 1), undefined);
});

test("a loop is a section, or four bars, and passes over bars that were never played", () => {
  const sheet = sheetOf("A:C Am F B:G C");
  assert.deepEqual(loopAround(sheet, 1), { first: 0, last: 2 });
  assert.deepEqual(loopAround(sheetOf("C C C C F G"), 5), { first: 4, last: 5 });
  sheet.bars[1].times = null;
  const next = [0, 2, 4].map((index) => following(sheet, index, { first: 0, last: 2 }));
  assert.deepEqual(next, [2, 0, -1]);
});

test("N and H begin a name only when the rest of one follows at once", () => {
  const after = (key, agoMs = 200) => ({ key, agoMs });
  assert.deepEqual(
    [nameBegun("c", after("n")), nameBegun(".", after("N")), nameBegun("7", after("h"))],
    ["nc", "N.", "h7"],
  );
  assert.deepEqual([nameBegun("c", after("n", 4000)), nameBegun("g", after("n")), nameBegun("H")], ["c", "g", "H"]);
  assert.deepEqual([nameBegun("n"), nameBegun("h", after("h")), nameBegun("Enter")], [undefined, undefined, undefined]);
});

test("one of the last bars has its held chord up to the first change", () => {
  const bar = asBar({ number: 2, meter: "3/4", beats: 3, held: "C", chords: [{ beat: 3, name: "G" }] });
  assert.deepEqual(changes({ bars: [bar] }), ["G@3"]);
  assert.deepEqual(
    bar.chords.map(({ name, beat, end }) => [name, beat, end]),
    [
      ["C", 0, 2],
      ["G", 2, 3],
    ],
  );
});
