// The panel for the whole song's key, metre, tempo and bar lines, and for reading its take again.

import { byId, pretty } from "../draw.js";
import { correctSong, plainly } from "../song/edits.js";
import { onSheet, queueEdit } from "../song/model.js";
import { bindField, fillMenu } from "./fields.js";

const METERS = ["2/4", "3/4", "4/4", "5/4", "6/4", "7/4", "2/2", "3/8", "5/8", "6/8", "7/8", "9/8", "12/8"];

const [key, meter] = ["song-key", "song-meter"].map((id) => byId(id, HTMLSelectElement));

/** @param {string} current */
export const meterOptions = (current) =>
  [...new Set([...METERS, current])].map((each) => new Option(each, each, false, each === current));

onSheet((sheet) => {
  const keys = new Set([...(sheet?.keys ?? []), ...(sheet?.played_key ? [sheet.played_key] : [])]);
  const named = [...keys].map((each) => new Option(pretty(each), each));
  fillMenu(key, [...named, new Option("As found", "")]);
  fillMenu(meter, [...(sheet ? meterOptions(sheet.bars[0].meter) : []), new Option("As found", "")]);
  byId("outdated").hidden = !sheet?.rereadable;
  byId("read-by").textContent = `chordd ${sheet?.read_by} read this take. This release may read it better.`;
});

bindField(
  key,
  (sheet) => sheet.played_key ?? "",
  (value) => correctSong(() => ({ key: value })),
);
bindField(
  meter,
  (sheet) => sheet.bars[0].meter,
  (value) => correctSong(() => ({ meter: value })),
);
bindField(
  byId("song-tempo", HTMLInputElement),
  (sheet) => String(Math.round(sheet.tempo)),
  (value) => correctSong(() => ({ tempo: value.trim() })),
);

// A double click is one wish, and nobody's is for four times the tempo.
for (const [id, factor] of Object.entries({ halve: 0.5, double: 2 })) {
  byId(id).onclick = ({ detail }) => detail > 1 || queueEdit(correctSong((now) => ({ tempo: now.tempo * factor })));
}
for (const shifter of byId("shifts").querySelectorAll("button")) {
  shifter.onclick = () => queueEdit(correctSong(() => ({ shift_beats: Number(shifter.dataset.beats) })));
}
byId("reread").onclick = async () => {
  byId("reread", HTMLButtonElement).disabled = true;
  await queueEdit(plainly("POST", "/reread"));
  byId("reread", HTMLButtonElement).disabled = false;
};
