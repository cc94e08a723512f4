// The list of sessions. Rows are updated in place, so that focus stays where it is.

import { api } from "../daemon.js";
import { byId, causeOf, counted, dotted, element, pretty, symbol } from "../draw.js";
import { frame, HOME } from "../frame.js";
import { live } from "../live/live.js";
import { queue } from "../song/model.js";

/**
 * @typedef {object} Session
 * @property {number} id
 * @property {string | null} name
 * @property {string | null} file
 * @property {string} started
 * @property {number} length
 * @property {string | null} key
 * @property {string[]} chords
 * @property {number} corrections
 * @property {boolean} running
 */

const PAGE_LENGTH = 10;
const RELIST_MS = 5000; // a session can be named or deleted elsewhere too

const list = byId("sessions");
/** @type {Map<number, HTMLAnchorElement>} */
let rows = new Map();
let limit = PAGE_LENGTH;
let listings = 0;

/** @param {number} seconds */
function length(seconds) {
  const whole = Math.round(seconds);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].slice(whole < 3600 ? 1 : 0);
  return parts.map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
}

/** @param {Session} session */
function rowOf(session) {
  const parts = ["title", "facts", "first-chords"];
  const row = rows.get(session.id) ?? element("a", "session", ...parts.map((name) => element("span", name)));
  const started = new Date(session.started).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const mended = session.corrections && counted(session.corrections, "correction");
  const [title, facts, chords] = row.children;
  row.href = `#session-${session.id}`;
  row.classList.toggle("running", session.running);
  title.textContent = session.name || session.file || `Session ${session.id}`;
  facts.textContent = dotted(started, length(session.length), session.key && pretty(session.key), mended);
  chords.replaceChildren(...session.chords.flatMap((name) => [symbol(name), " "]));
  return row;
}

/** @param {Session[]} sessions */
function showRows(sessions) {
  const before = rows;
  rows = new Map(sessions.map((session) => [session.id, rowOf(session)]));
  for (const [id, row] of before) if (!rows.has(id)) row.remove();
  for (const [index, row] of [...rows.values()].entries()) {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  }
}

/** @param {unknown} error */
function showProblem(error) {
  byId("library-note").textContent = causeOf(error);
}

export async function listSessions() {
  if (frame.now.view !== HOME) return;
  const listing = ++listings;
  try {
    /** @type {Session[]} */
    const sessions = await api("/api/sessions", { query: { limit: limit + 1 } });
    if (listing !== listings) return;
    byId("older").hidden = sessions.length <= limit;
    byId("library-note").textContent = sessions.length ? "" : "None yet. Whatever you play or bring is kept here.";
    showRows(sessions.slice(0, limit));
  } catch (error) {
    if (listing === listings) showProblem(error);
  }
}

frame.watch(() => {
  listSessions();
  if (queue.length) queue.caughtUp().then(listSessions); // a title may be on its way
});
live.watch(({ status }, before) => {
  byId("split", HTMLButtonElement).disabled = !status?.session;
  if (status && status.session !== before.status?.session) listSessions();
});
setInterval(() => live.now.status && !document.hidden && listSessions(), RELIST_MS);
byId("older").onclick = () => {
  limit *= 2;
  listSessions();
};
byId("split").onclick = () => api("/api/split", { method: "POST" }).then(listSessions, showProblem);
