// The view of one set list: its songs in order, their keys and capos, and its books.

import { api } from "../daemon.js";
import { download } from "../desk/downloads.js";
import { fillMenu } from "../desk/fields.js";
import { hasDraft, holdDraft, saveDraft } from "../drafts.js";
import { button, causeOf, element, pretty, sentence, setText } from "../draw.js";
import { addView } from "../frame.js";
import { queue } from "../song/model.js";
import { complain, toast } from "../toast.js";
import { capoLabel } from "./capo.js";
import { makeOrderable } from "./order.js";
import { playerMenu, playerQuery } from "./player.js";

/** @import { Asking } from "../daemon.js" */
/** @import { Entry, SetList } from "./shapes.js" */

const BOOKS = { pdf: "PDF", ireal: "iReal Pro", chordpro: "ChordPro" };
const FRETS = Array.from({ length: 12 }, (_, at) => at + 1);
const MOST_SESSIONS = 1000;

let path = ""; // of the set that is open
let unanswered = 0;
/** @type {Map<number, HTMLElement>} */
const rows = new Map();

const name = Object.assign(element("input", "name"), { ariaLabel: "The set list’s name", maxLength: 100, dir: "auto" });
const list = element("ol", "songs");
const problem = element("p", "facts");
const songs = Object.assign(element("select"), { name: "song", ariaLabel: "A song to add", required: true });
const adding = element("form", "row", songs, element("button", "", "Add"));
const stage = element("a", "stage", "Stage view");
const [players, showPlayer] = playerMenu();
const books = Object.entries(BOOKS).map(([format, label]) => {
  const link = button(
    `↓ ${label}`,
    () => download(link, `${path}/export/${format}`, playerQuery()),
    format === "pdf" ? "main" : "",
  );
  return link;
});
const forPlayers = element(
  "section",
  "",
  element("h2", "", "For each player"),
  element("div", "row", players, ...books, stage),
);
const back = Object.assign(element("a", "", "All set lists"), { href: "#sets" });
const heading = element("div", "heading", name, back);
const main = element(
  "main",
  "sets",
  element("section", "", heading, problem, list, adding),
  forPlayers,
  button("Delete set list", remove),
);
const order = makeOrderable(list, (row, position) =>
  send(`/songs/${row.dataset.id}`, { method: "PATCH", body: { position } }),
);

/**
 * The list is drawn from the last answer only, so that it never jumps back under the user's hand.
 * @type {(route?: string, asking?: Asking, own?: string) => Promise<SetList | undefined>}
 */
async function send(route = "", asking = {}, own = path) {
  unanswered++;
  try {
    const set = await queue.add(() => api(own + route, asking)).finally(() => unanswered--);
    if (own === path && !unanswered && !order.dragging) show(set);
    return set;
  } catch (error) {
    if (asking.method) complain(causeOf(error));
    if (own === path && asking.method) send();
    else if (own === path) setText(problem, causeOf(error));
    return undefined;
  }
}

/** @type {(song: Entry, choice: "transpose" | "capo", label: string) => HTMLSelectElement} */
function choiceMenu({ id, title }, choice, label) {
  const menu = Object.assign(element("select"), { name: choice, ariaLabel: `${label} of ${title}` });
  menu.onchange = () =>
    send(`/songs/${id}`, { method: "PATCH", body: { [choice]: menu.value ? Number(menu.value) : null } });
  return menu;
}

/** @param {Entry} song */
function drawRow(song) {
  const handle = Object.assign(
    button("⠿", () => {}, "handle"),
    { ariaLabel: `Move ${song.title}`, title: "Drag, or press ↑ and ↓" },
  );
  const title = Object.assign(element("a", "title"), { href: `#session-${song.session}` });
  const out = button("×", ({ detail }) => detail > 1 || takeOut(song, row), "close");
  const row = element(
    "li",
    "",
    handle,
    title,
    element("span", "facts"),
    choiceMenu(song, "transpose", "Key"),
    choiceMenu(song, "capo", "Capo"),
    out,
  );
  out.ariaLabel = `Take ${song.title} out`;
  row.dataset.id = String(song.id);
  rows.set(song.id, row);
  return row;
}

/** @type {(row: HTMLElement, song: Entry) => void} */
function fillRow(row, { title, error, tempo, key, keys, transpose, capo, fret, best_capo }) {
  const [, name, facts] = row.children;
  const [keyMenu, capoMenu] = row.querySelectorAll("select");
  const own = (/** @type {number | null} */ chosen, /** @type {string} */ now) =>
    new Option(chosen === null ? now : "As the song has it", "");
  name.replaceChildren(element("bdi", "", title));
  facts.textContent = error ? sentence(error) : `${tempo} bpm`;
  fillMenu(keyMenu, [
    own(transpose, pretty(key ?? "No key")),
    ...keys.map(([semitones, each]) => new Option(`in ${pretty(each)}`, String(semitones))),
  ]);
  fillMenu(capoMenu, [
    own(capo, fret ? `Capo ${fret}` : "Capo…"),
    new Option("No capo", "0"),
    ...FRETS.map((each) => new Option(capoLabel("Capo", each, best_capo), String(each))),
  ]);
  keyMenu.value = String(transpose ?? "");
  capoMenu.value = String(capo ?? "");
}

/** @param {SetList} set */
function show(set) {
  if (!hasDraft(name)) name.value = set.name;
  document.title = `${set.name} · chordd`;
  setText(problem, set.songs.length ? "" : "No songs yet.");
  forPlayers.hidden = !set.songs.length;
  for (const [id, row] of rows) if (!set.songs.some((song) => song.id === id) && rows.delete(id)) row.remove();
  for (const [at, song] of set.songs.entries()) {
    const row = rows.get(song.id) ?? drawRow(song);
    if (list.children[at] !== row) list.insertBefore(row, list.children[at] ?? null);
    fillRow(row, song);
  }
}

/** @type {(song: Entry, row: HTMLElement) => Promise<void>} */
async function takeOut({ id, session, title }, row) {
  const [own, position] = [path, [...list.children].indexOf(row)];
  const [transpose, capo] = [...row.querySelectorAll("select")].map(({ value }) => (value ? Number(value) : null));
  const accept = () => send("/songs", { method: "POST", body: { session, position, transpose, capo } }, own);
  row.remove();
  if (await send(`/songs/${id}`, { method: "DELETE" }))
    toast(`${title} is out of this set list`, { label: "Undo", accept });
}

function remove() {
  const own = path;
  if (!confirm(`Delete the set list “${name.value}”? Its songs stay.`)) return;
  queue
    .add(() => api(own, { method: "DELETE" }))
    .then(
      () => location.replace("#sets"),
      (error) => complain(causeOf(error)),
    );
}

async function look() {
  if (!path || document.hidden) return;
  send();
  /** @type {{ id: number, title: string }[]} */
  const sessions = await api("/api/sessions", { query: { limit: MOST_SESSIONS } }).catch(() => []);
  fillMenu(songs, [
    new Option("Choose a song…", ""),
    ...sessions.map(({ id, title }) => new Option(title, String(id))),
  ]);
}

main.id = "set";
name.oninput = () => {
  const [own, body] = [path, { name: name.value }];
  holdDraft(name, () => send("", { method: "PATCH", body }, own));
};
name.onblur = () => saveDraft(name);
name.addEventListener("keydown", ({ key, isComposing }) => key !== "Enter" || isComposing || name.blur());
adding.addEventListener("submit", (event) => {
  event.preventDefault();
  send("/songs", { method: "POST", body: { session: Number(songs.value) } });
  songs.value = "";
});
addEventListener("focus", look); // another tab may have changed it
addView({
  address: /^set-(\d+)$/,
  main,
  open(id) {
    path = `/api/sets/${id}`;
    stage.href = `#stage-${id}-1`;
    showPlayer();
    look();
  },
  close() {
    path = "";
    show({ id: 0, name: "", songs: [] });
    setText(problem, "");
    document.title = "chordd";
  },
});
