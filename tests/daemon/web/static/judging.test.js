import assert from "node:assert/strict";
import { test } from "node:test";
import { Hearing, isSameChord } from "../../../../daemon/web/static/practice/judging.js";

const tones = (names) => names.split(" ").map((name) => "C c D d E F f G g A a B".split(" ").indexOf(name));
const same = (wanted, played) => isSameChord(tones(wanted), tones(played));

test("added tones, a power chord and another name for the same notes are right", () => {
  assert.ok(same("C E G", "C E G B") && same("G B D F", "G B D") && same("A C E", "A E") && same("A C E G", "C E G A"));
});

test("another third, another root and silence are not", () => {
  assert.ok(!same("C E G", "C d G") && !same("C E G", "C F G") && !same("C E G", "A C E G"));
  assert.ok(!isSameChord(tones("C E G"), []));
});

test("each chord of a bar must be played, but may come late", () => {
  const heard = (...chords) => {
    const hearing = new Hearing();
    for (const [beat, looks] of chords.entries()) for (const look of looks) hearing.add(beat, look === "+");
    return hearing.right;
  };
  assert.deepEqual([heard("--++", "-+++"), heard("++++", "+---"), heard()], [true, false, undefined]);
});
