// How the chart is written, on the page and in every download.

import { byId } from "../draw.js";
import { model, onSheet } from "../song/model.js";
import { addKeys } from "./keys.js";

const HIGHEST_CAPO = 12;

const menus = Object.fromEntries([...byId("printing").querySelectorAll("select")].map((menu) => [menu.name, menu]));

function arrange() {
  const { song } = model.now;
  if (!song) return;
  song.arrangement = Object.fromEntries(
    Object.values(menus).flatMap(({ name, value }) => (value ? [[name, value]] : [])),
  );
  song.load();
}

/** @param {HTMLSelectElement} menu */
function picked(menu) {
  const fretted = [menus.capo, menus.diagrams]; // a horn has neither
  if (menu.value && fretted.includes(menu)) menus.instrument.value = "";
  if (menu.value && menu === menus.instrument) for (const each of fretted) each.value = "";
  arrange();
}

onSheet((sheet, before) => {
  if (!sheet || before) return;
  const channels = sheet.channels.length > 1 ? sheet.channels : [];
  const options = channels.map((channel) => new Option(`Channel ${channel}`, String(channel)));
  menus.melody.replaceChildren(new Option("None", ""), new Option("As found", "top"), ...options);
  menus.melody.disabled = !sheet.channels.length;
  for (const menu of Object.values(menus)) menu.value = sheet.arrangement[menu.name] ?? "";
});

for (let semitones = 11; semitones >= -11; semitones--) {
  const label = semitones ? `${semitones > 0 ? "+" : "−"}${Math.abs(semitones)}` : "None";
  menus.transpose.append(new Option(label, String(semitones || ""), !semitones, !semitones));
}
for (let fret = 1; fret <= HIGHEST_CAPO; fret++) menus.capo.append(new Option(`Fret ${fret}`, String(fret)));
for (const menu of Object.values(menus)) menu.onchange = () => picked(menu);
byId("to-print").onclick = () => byId("print").scrollIntoView({ behavior: "smooth" });
addKeys("R", "fold or write out repeats", {
  r: () => {
    menus.repeats.value = menus.repeats.value === "false" ? "" : "false";
    picked(menus.repeats);
  },
});
