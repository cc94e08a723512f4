// What a player asks of the running daemon from the list: a star, and keeping the sound.

import { api } from "../daemon.js";
import { button, byId, causeOf, element } from "../draw.js";
import { live } from "../live/live.js";
import { complain, toast } from "../toast.js";
import { clockTime } from "./session.js";
import { listSessions } from "./sessions.js";

const star = Object.assign(button("★ That was good", starWhatWasPlayed), { id: "star", hidden: true });
const compact = Object.assign(element("input"), { id: "compact", type: "checkbox", onchange: keepSound });
const choice = element("label", "", compact, "Keep the sound of each session, to hear it again (up to 40 MB an hour)");

/** @type {number | null} The running session, or the one that has just ended. */
let played = null;

async function starWhatWasPlayed() {
  try {
    const { time } = await api(`/api/sessions/${played}/stars`, { method: "POST" });
    toast(`Starred, at ${clockTime(time)}.`);
    listSessions();
  } catch (error) {
    complain(causeOf(error));
  }
}

async function keepSound() {
  const on = compact.checked;
  compact.disabled = true;
  try {
    await api("/api/compact", { method: "PUT", body: { on } });
    toast(on ? "The sound is kept from the next session on." : "No more sound is kept.");
  } catch (error) {
    compact.checked = !on;
    complain(causeOf(error));
  }
  compact.disabled = false;
}

live.watch(({ status }, before) => {
  played = status ? (status.session ?? played) : null;
  star.hidden = played === null;
  choice.hidden = status?.source !== "audio" || status.keeps_sound === "wav";
  if (status?.keeps_sound !== before.status?.keeps_sound) compact.checked = status?.keeps_sound === "compact";
});

Object.assign(choice, { id: "keep-sound", hidden: true });
byId("split").before(star);
byId("bring").after(choice);
