import assert from "node:assert/strict";
import { test } from "node:test";
import { CANNOT_BE_DONE, NO_ANSWER, NOT_FOUND, Refusal } from "../../../../daemon/web/static/daemon.js";
import { arrange, rename, setChord } from "../../../../daemon/web/static/song/edits.js";
import { Queue } from "../../../../daemon/web/static/song/queue.js";
import { Song } from "../../../../daemon/web/static/song/song.js";
import { Store } from "../../../../daemon/web/static/store.js";
import { at, changes, sheetOf } from "./sheets.js";

const settled = () => new Promise((resolve) => setTimeout(resolve));

// A daemon that answers only when it is told to, and with what.
function daemon() {
  const [asked, kept] = [[], new Map()];
  const means = {
    api: (path, asking) => new Promise((resolve, reject) => asked.push({ path, ...asking, resolve, reject })),
    queue: new Queue(),
    memory: { getItem: (name) => kept.get(name) ?? null, setItem: (name, text) => kept.set(name, text) },
    changed() {},
  };
  async function answer(value) {
    await settled();
    assert.equal(asked.length, 1, "one request at a time");
    const request = asked.pop();
    request[value instanceof Error ? "reject" : "resolve"](value);
    await settled();
    return request;
  }
  async function open(id, sheet) {
    const song = new Song(id, means);
    song.load();
    await answer(sheet);
    return song;
  }
  return { asked, answer, open };
}

const step = (number) => ({ step: number, text: `step ${number}` });

test("edits show at once, go in order, and one that is refused takes only itself away", async () => {
  const { answer, open } = daemon();
  const song = await open(1, sheetOf("C Am"));
  const refused = song.edit(setChord(song.sheet, [at(1)], "X")).catch(({ message }) => message);
  song.edit(setChord(song.sheet, [at(2, 3)], "E7"));
  assert.deepEqual(changes(song.sheet), ["X@1", "Am@1 E7@3"]);
  await answer(new Refusal(CANNOT_BE_DONE, "no chord"));
  await answer(sheetOf("C Am"));
  assert.deepEqual([await refused, changes(song.sheet)], ["no chord", ["C@1", "Am@1 E7@3"]]);
  assert.deepEqual((await answer(sheetOf("C Am,E7"))).body, { chord: "E7", beat: 3, bars: [2] });
});

test("an edit keeps its session, its pitch and its notation", async () => {
  const { answer, open } = daemon();
  const [first, second] = [await open(1, sheetOf("1 4", { notation: "nashville" })), await open(2, sheetOf("D"))];
  second.edit(rename("Bus"));
  first.edit(arrange("capo", "2"));
  first.edit(setChord(first.sheet, [at(2)], "b7"));
  assert.equal((await answer({})).path, "/api/sessions/2");
  await answer(sheetOf("D"));
  await answer(sheetOf("Bb Eb", { above_take: -2, notation: "letters" }));
  const { path, query } = await answer(sheetOf("1 b7"));
  assert.deepEqual([path, query.above_take, query.notation], ["/api/sessions/1/corrections", 0, "nashville"]);
  await answer(sheetOf("Bb Ab"));
  assert.deepEqual(changes(first.sheet), ["Bb@1", "Ab@1"]);
});

test("an edit that the bar lines have overtaken goes once more, to the same moment", async () => {
  const { answer, open } = daemon();
  const song = await open(1, sheetOf("C Am F"));
  song.edit(setChord(song.sheet, [at(3)], "E7"));
  await answer(new Refusal(CANNOT_BE_DONE, "the bar lines have moved"));
  await answer(sheetOf("C Am F", { start: 0.5 }));
  const { body, query } = await answer(sheetOf("C"));
  assert.deepEqual([body.bars, body.beat, query.from], [[2], 4, 2.5]);
});

test("undo and redo know this tab's own steps, also in a page that was loaded anew", async () => {
  const { answer, open, asked } = daemon();
  const before = await open(1, sheetOf("C"));
  before.edit(setChord(before.sheet, [at(1)], "D"));
  await answer(sheetOf("D", { steps: [step(5)], step: 5 }));
  const song = await open(1, sheetOf("E", { steps: [step(5), step(6)] }));
  song.undo();
  assert.equal((await answer({})).path, "/api/sessions/1/corrections/5");
  await answer(sheetOf("E", { steps: [step(6)], undone: [step(7), step(5)] }));
  assert.deepEqual([await song.undo(), song.canUndo, song.canRedo, asked], [undefined, false, true, []]);
  song.redo();
  assert.equal((await answer(sheetOf("E"))).path, "/api/sessions/1/corrections/5/redo");
});

test("a sheet outlasts a daemon that is gone, but not its session; a failed load is tried less and less", async () => {
  const { answer, open, asked } = daemon();
  const song = await open(1, sheetOf("C"));
  song.load();
  await answer(new Refusal(NO_ANSWER, "no answer"));
  assert.ok(song.sheet);
  song.look();
  await answer(new Refusal(NOT_FOUND, ""));
  await answer(new Refusal(NOT_FOUND, ""));
  assert.deepEqual([song.sheet, /deleted/.test(song.problem)], [null, true]);
  const tried = [];
  for (let look = 0; look < 8; look++) {
    song.look();
    if (asked.length) tried.push(look);
    if (asked.length) await answer(new Refusal(NO_ANSWER, ""));
  }
  assert.deepEqual(tried, [0, 2, 6]);
});

test("every watcher hears of a change before any hears of the one that it caused", () => {
  const [store, heard] = [new Store({ count: 0 }), []];
  store.watch(({ count }) => count === 1 && store.set({ count: 2 }));
  store.watch((now, before) => heard.push([before.count, now.count]));
  store.set({ count: 1 });
  assert.deepEqual(heard, [
    [0, 1],
    [1, 2],
  ]);
});
