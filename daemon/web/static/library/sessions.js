// The list of sessions. Rows are updated in place, so that focus stays where it is.

import { api } from "../daemon.js";
import { byId, causeOf, counted, dotted, element, pretty, symbol } from "../draw.js";
import { addStyles, frame, HOME } from "../frame.js";
import { live } from "../live/live.js";
import { queue } from "../song/model.js";
import { chosenFilters, searchForm } from "./filters.js";
import { addressOf, clockTime } from "./session.js";

/** @import { Session } from "./session.js" */

const PAGE_LENGTH = 20;
const TYPING_MS = 150;
const RELIST_MS = 5000; // a session can be named or deleted elsewhere too

const list = byId("sessions");
/** @type {Map<number, HTMLAnchorElement>} */
let rows = new Map();
let offset = 0;
let listings = 0;
let typing = 0;
let indexing = false;

/**
 * The date in an unnamed session's title stands beside it already.
 * @param {Session} session
 */
const titleOf = ({ id, name, title }) => (!name && title.startsWith(`Session ${id}, `) ? `Session ${id}` : title);

/** @param {Session} session */
function whereFound({ found = [] }) {
  const sung = found.filter((place) => place.in === "words");
  const played = found.filter((place) => place.in === "chords").map(({ time }) => clockTime(time ?? 0));
  const lines = sung.map(({ text, time }) => `“${text}”${time === null ? "" : ` at ${clockTime(time)}`}`);
  return dotted(...lines, played.length && `Played at ${played.join(", ")}`);
}

/** @param {Session} session */
function rowOf(session) {
  const parts = ["title", "facts", "first-chords", "found"];
  const row = rows.get(session.id) ?? element("a", "session", ...parts.map((name) => element("span", name)));
  const started = new Date(session.started).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const mended = session.corrections && counted(session.corrections, "correction");
  const [title, facts, chords, found] = row.children;
  row.href = addressOf(session, session.found?.find(({ time }) => time !== null)?.time);
  row.classList.toggle("running", session.running);
  title.textContent = `${titleOf(session)}${session.stars ? " ★" : ""}`;
  found.textContent = whereFound(session);
  facts.textContent = dotted(started, clockTime(session.length), session.key && pretty(session.key), mended);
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

// Sessions from an older chordd are read a few at a time, and the list fills as they are.
async function indexMore() {
  if (indexing) return;
  indexing = true;
  const done = await api("/api/search/index", { method: "POST" }).catch(showProblem);
  indexing = false;
  if (done) listSessions();
}

/** @type {(total: number, unread: number, filtered: boolean) => void} */
function showCount(total, unread, filtered) {
  const none = filtered ? "No session matches." : "None yet. Whatever you play or bring is kept here.";
  const reading = `Reading ${counted(unread, "older session")}, to search there too…`;
  byId("library-note").textContent = unread ? reading : total ? "" : none;
  searchForm.hidden = !filtered && !total && !searchForm.contains(document.activeElement);
  byId("pages").hidden = total <= PAGE_LENGTH;
  byId("page-place").textContent = `${offset + 1} to ${Math.min(offset + PAGE_LENGTH, total)} of ${total}`;
  byId("newer", HTMLButtonElement).disabled = !offset;
  byId("older", HTMLButtonElement).disabled = offset + PAGE_LENGTH >= total;
}

/** @returns {Promise<void>} */
export async function listSessions() {
  if (frame.now.view !== HOME) return;
  const [listing, filters] = [++listings, chosenFilters()];
  try {
    /** @type {{ total: number, sessions: Session[], unread: number }} */
    const { total, sessions, unread } = await api("/api/search", { query: { ...filters, offset, limit: PAGE_LENGTH } });
    if (listing !== listings) return;
    if (offset && !sessions.length) return turnTo(Math.ceil(total / PAGE_LENGTH - 1) * PAGE_LENGTH);
    showCount(total, unread, Object.keys(filters).length > 0);
    showRows(sessions);
    if (unread) indexMore();
  } catch (error) {
    if (listing === listings) showProblem(error);
  }
}

/** @param {number} first */
function turnTo(first) {
  offset = Math.max(first, 0);
  return listSessions();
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
searchForm.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(() => turnTo(0), TYPING_MS);
});
byId("newer").onclick = () => turnTo(offset - PAGE_LENGTH);
byId("older").onclick = () => turnTo(offset + PAGE_LENGTH);
addStyles("library/library.css");
byId("split").onclick = () => api("/api/split", { method: "POST" }).then(listSessions, showProblem);
