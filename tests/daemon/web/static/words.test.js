import assert from "node:assert/strict";
import { test } from "node:test";
import { asText, clock, divided, linesAt, parseClock } from "../../../../daemon/web/static/words/lines.js";

test("a time is read as it is shown, and as people type it", () => {
  assert.deepEqual([59.96, 62.5, null].map(clock), ["1:00.0", "1:02.5", ""]);
  assert.deepEqual(["1:02.5", " 62,5", "", "soon", "-3"].map(parseClock), [62.5, 62.5, null, undefined, undefined]);
});

test("lines are followed in the order of their times", () => {
  const lines = [{ start: 8 }, { start: null }, { start: 2 }];
  assert.deepEqual(
    [0, 2, 9].flatMap((time) => linesAt(lines, time)),
    [-1, 2, 2, 0, 0, -1],
  );
});

test("a line is divided between whole letters", () => {
  const line = { text: "𠮷野家", cues: [1, 2, 3].map((time) => [time - 1, time]) };
  assert.deepEqual(divided(line, 1.5), ["𠮷", "野家"]);
  assert.deepEqual(divided(line, 3), ["𠮷野家", ""]);
});

test("stanzas and headings come back as text", () => {
  const lines = [
    { text: "One", opens_stanza: true },
    { text: "Two", opens_stanza: true, heading: "Chorus" },
  ];
  assert.equal(asText(lines), "One\n\n[Chorus]\nTwo");
});
