// The stage view: one song of a set, alone and large. An arrow, a pedal or a tap turns the page, and then the song.
// All songs are fetched at the start, so that the gig goes on if the network does not.

import { api } from "../daemon.js";
import { around, button, causeOf, dotted, element, pretty, setText } from "../draw.js";
import { addStyles, addView } from "../frame.js";
import { queue } from "../song/model.js";
import { film, keepAwake } from "./awake.js";
import { playerMenu, playerQuery } from "./player.js";
import { drawSong, fit, hasOwnChords } from "./stage-sheet.js";

/** @import { OnStage, SetList } from "./shapes.js" */

/** @type {Record<string, number>} Pedals send these too. */
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, Enter: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const PAGE_SHARE = 0.85; // of the screen; the rest stays in view

/** @type {{ id: string, set?: SetList, songs: Map<number, Promise<OnStage>> } | null} */
let gig = null;
let place = 0;

const [title, facts, following] = [element("h2"), element("p", "facts"), element("p", "facts following")];
const sheet = element("div", "sheet");
const room = element("div", "room", sheet);
const [players, showPlayer] = playerMenu(() => {
  players.blur();
  gig?.songs.clear();
  show();
});
const leave = Object.assign(button("×", close, "close"), { ariaLabel: "Leave the stage view" });
const turners = [-1, 1].map((step) =>
  Object.assign(
    button(step < 0 ? "‹" : "›", () => goTo(place + step)),
    { ariaLabel: step < 0 ? "The song before" : "The next song" },
  ),
);
const main = element(
  "main",
  "",
  film,
  element("div", "top", element("div", "", title, facts), leave),
  room,
  element("div", "foot", players, following, ...turners),
);

function close() {
  location.assign(`#set-${gig?.id}`);
}

/** @type {(own: NonNullable<typeof gig>, entry: number) => Promise<OnStage>} */
function songOf({ id, songs }, entry) {
  const song = songs.get(entry) ?? api(`/api/sets/${id}/songs/${entry}`, { query: playerQuery() });
  songs.set(entry, song);
  song.catch(() => songs.get(entry) === song && songs.delete(entry));
  return song;
}

/** @param {OnStage} song */
function factsOf(song) {
  const { key, bars, tempo, remark, order } = song;
  const steps = !hasOwnChords(song) && order.join(" – ");
  return dotted(
    key && pretty(key),
    bars[0].meter,
    `${Math.round(tempo)} bpm`,
    remark.replace(/\b[A-G][b#]/g, pretty),
    steps,
  );
}

async function show() {
  const [own, at] = [gig, place];
  const entries = own?.set?.songs;
  if (!own || !entries) return;
  const isStill = () => own === gig && at === place;
  title.replaceChildren(element("bdi", "", entries[at]?.title ?? "This set list has no songs"));
  setText(following, dotted(`${at + 1} of ${entries.length}`, entries[at + 1] && `Next: ${entries[at + 1].title}`));
  setText(facts, "");
  sheet.replaceChildren();
  try {
    const song = entries[at] && (await songOf(own, entries[at].id));
    if (!song || !isStill()) return;
    setText(facts, factsOf(song));
    sheet.replaceChildren(...drawSong(song));
    fit(sheet, room);
    room.scrollTop = 0;
  } catch (error) {
    if (isStill()) setText(facts, causeOf(error));
  }
  for (const { id } of entries) if (isStill()) await songOf(own, id).catch(() => {});
}

/** @param {number} wanted */
function goTo(wanted) {
  if (!gig?.set?.songs[wanted]) return;
  place = wanted;
  history.replaceState(null, "", `#stage-${gig.id}-${place + 1}`);
  show();
}

/** @param {number} step */
function turn(step) {
  const before = room.scrollTop;
  room.scrollTop += step * PAGE_SHARE * room.clientHeight;
  if (Math.abs(room.scrollTop - before) < 2) goTo(place + step);
}

main.id = "on-stage";
sheet.inert = true;
room.addEventListener("click", ({ clientX }) => turn(clientX < innerWidth / 3 ? -1 : 1));
main.addEventListener("click", (event) => around(event, "button")?.blur()); // or a pedal's Space would press it again
addEventListener("keydown", (event) => {
  if (!gig || event.altKey || event.ctrlKey || event.metaKey || around(event, "select")) return;
  if (event.key === "Escape") close();
  if (!TURNS[event.key] || (around(event, "button") && [" ", "Enter"].includes(event.key))) return;
  event.preventDefault();
  if (!event.repeat) turn(TURNS[event.key]); // a foot stays down for longer than a finger
});
addEventListener("resize", () => gig && fit(sheet, room));
addView({
  address: /^stage-(\d+)-(\d+)$/,
  main,
  async open(id, number) {
    const own = { id, songs: new Map() };
    gig = own;
    showPlayer();
    keepAwake(true);
    try {
      /** @type {SetList} */
      const set = await queue.add(() => api(`/api/sets/${id}`));
      if (gig !== own) return;
      gig.set = set;
      place = Math.max(Math.min(Number(number), set.songs.length) - 1, 0);
      show();
    } catch (error) {
      setText(facts, causeOf(error));
    }
  },
  close() {
    gig = null;
    keepAwake(false);
    for (const part of [title, facts, following, sheet]) part.replaceChildren();
  },
});
addStyles("sets/stage.css");
