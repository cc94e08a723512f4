// What can be read off a song's lines, and the edits to them.

/** @import { Edit } from "../song/shapes.js" */
/** @import { Line, LineEdit } from "./shapes.js" */

/** @param {number | null} time */
export function clock(time) {
  if (time === null) return "";
  const tenths = Math.round(10 * time);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

/**
 * Reads `1:02.5` and `62,5`. An empty text is no time, and anything else is undefined.
 * @param {string} text
 */
export function parseClock(text) {
  const [, minutes = "0", seconds] = text.trim().match(/^(?:(\d{1,4}):)?(\d{1,5}(?:[.,]\d*)?)$/) ?? [];
  if (seconds) return 60 * Number(minutes) + Number(seconds.replace(",", "."));
  return text.trim() ? undefined : null;
}

/**
 * The indexes of the line that was last begun by this time, and of the next. -1 for none.
 * @type {(lines: Line[], time: number) => [sung: number, next: number]}
 */
export function linesAt(lines, time) {
  const timed = lines.flatMap(({ start }, index) => (start === null ? [] : [{ start, index }]));
  timed.sort((one, other) => one.start - other.start);
  const begun = timed.findLastIndex(({ start }) => start <= time);
  return [timed[begun]?.index ?? -1, timed[begun + 1]?.index ?? -1];
}

/**
 * What has been sung of a line by this time, and what has not.
 * @type {(line: Line, time: number) => [string, string]}
 */
export function divided({ text, cues }, time) {
  const [letters, [at] = []] = [[...text], cues.find(([, cue]) => cue > time)];
  return [letters.slice(0, at).join(""), at === undefined ? "" : letters.slice(at).join("")];
}

/** @param {Line[]} lines */
export function asText(lines) {
  const rows = lines.flatMap(({ text, opens_stanza, heading }) => [
    ...(opens_stanza ? [""] : []),
    ...(heading ? [`[${heading}]`] : []),
    text,
  ]);
  return rows.join("\n").trim();
}

/** @type {(lines: Line[], edits: LineEdit[]) => Line[]} */
function changed(lines, edits) {
  const all = lines.map((line, index) => {
    const edit = edits.findLast((each) => each.line === index && each.was === line.text);
    if (!edit) return line;
    return { ...line, cues: [], ...(edit.text === undefined ? { start: edit.start ?? null } : { text: edit.text }) };
  });
  return all.filter(({ text }) => text);
}

/** @type {(edits: LineEdit[]) => Edit} */
export const mendLines = (edits) => ({
  request: () => ({ method: "PATCH", route: "/words", body: { lines: edits } }),
  preview: (shown) => ({ ...shown, words: { ...shown.words, lines: changed(shown.words.lines, edits) } }),
});

/**
 * A file takes the place of all that was there. What is typed keeps the times of the lines that stay.
 * @type {(words: Blob | string) => Edit}
 */
export const setWords = (words) => ({
  request: () => ({
    method: "PUT",
    route: "/words",
    query: { typed: String(typeof words === "string") },
    body: new Blob([words]),
  }),
});
