// The chart as a file. A download waits for the queue, so it has all that was typed before it.

import { address, api, request } from "../daemon.js";
import { finishTyping } from "../drafts.js";
import { byId, causeOf, element, sentence } from "../draw.js";
import { model, onSheet, queue } from "../song/model.js";
import { complain } from "../toast.js";
import { letDragOut } from "./drag-out.js";

/** @import { Query } from "../daemon.js" */

/** @type {Record<string, string>} */
const LABELS = {
  pdf: "PDF",
  musicxml: "MusicXML",
  midi: "MIDI",
  text: "Text",
  chordpro: "ChordPro",
  ireal: "iReal Pro",
  reaper: "REAPER",
  audacity: "Audacity",
  lab: ".lab",
  jams: "JAMS",
  json: "JSON",
  dawproject: "DAWproject",
};
const KEPT_MS = 60000;

/** @type {Map<string, HTMLAnchorElement>} By format. */
const links = new Map();

/**
 * Fetched first, so that a slow export shows that it is at work, and says why it has failed or what it lacks.
 * @type {(control: HTMLElement, path: string, query?: Query) => Promise<void>}
 */
export async function download(control, path, query) {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  try {
    finishTyping();
    await queue.caughtUp();
    const response = await request(path, { query });
    const saver = element("a");
    saver.download = decodeURIComponent(response.headers.get("Content-Disposition")?.split("UTF-8''")[1] ?? "");
    saver.href = URL.createObjectURL(await response.blob());
    saver.click();
    setTimeout(() => URL.revokeObjectURL(saver.href), KEPT_MS);
    /** @type {string[]} */
    const warnings = JSON.parse(response.headers.get("Chordd-Warnings") ?? "[]");
    if (warnings.length) complain(`${saver.download}: ${warnings.map(sentence).join(" ")}`);
  } catch (error) {
    complain(causeOf(error));
  }
  control.ariaBusy = null;
}

/** @param {{ name: string, description: string }} format */
function addLink({ name, description }) {
  const link = Object.assign(element("a", name === "pdf" ? "main" : "", LABELS[name] ?? name), { title: description });
  link.dataset.format = name;
  link.onclick = (event) => {
    const { song } = model.now;
    event.preventDefault();
    if (song) download(link, song.path(`/export/${name}`));
  };
  if (name === "midi") letDragOut(link, "audio/midi", ".mid");
  links.set(name, link);
  byId("downloads")[name === "pdf" ? "prepend" : "append"](element("li", "", link));
}

// A list that fails to come is asked for again with the next sheet.
onSheet(async (sheet) => {
  if (!sheet) return;
  const formats = links.size ? [] : await api("/api/formats").catch(() => []);
  for (const format of links.size ? [] : formats) addLink(format);
  const { song } = model.now;
  if (song) for (const [name, link] of links) link.href = address(song.path(`/export/${name}`));
});
