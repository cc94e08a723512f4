// The set lists that the open song stands in, so that deleting it can say so at once.

import { api } from "../daemon.js";
import { model } from "../song/model.js";

/** @type {import("./shapes.js").Listed[]} */
let sets = [];

async function look() {
  if (model.now.song) sets = await api("/api/sets").catch(() => sets);
}

/**
 * A sentence with a space before it, or nothing.
 * @param {number} session
 */
export function setsWarning(session) {
  const names = sets.filter(({ sessions }) => sessions.includes(session)).map(({ name }) => `“${name}”`);
  return names.length ? ` It is in the set list ${names.join(" and ")}, and will be gone from there too.` : "";
}

model.watch((now, before) => now.song !== before.song && look());
addEventListener("focus", look);
