// The panel for a song's words, and each section's opening words in the chart.

import "./prompter.js";
import { addToBars } from "../chart/sheet.js";
import { download } from "../desk/downloads.js";
import { dropDraft, finishTyping, hasDraft, holdDraft } from "../drafts.js";
import { button, element, sentence, setText } from "../draw.js";
import { addPanel, addStyles } from "../frame.js";
import { model, queueEdit } from "../song/model.js";
import { asText, setWords } from "./lines.js";
import { rows, showRows } from "./rows.js";
import { beginTapping } from "./tapping.js";

const WORDS_FILE = /\.(lrc|srt|vtt|txt|cho|chopro|chordpro|crd|pro)$/i;
const SHEETS = { pdf: "PDF", text: "Text", chordpro: "ChordPro" };

let editing = false;

const text = Object.assign(element("textarea"), { rows: 10, dir: "auto", ariaLabel: "The words" });
const chooser = Object.assign(element("input"), { type: "file", hidden: true });
const advice = element("p", "facts");
const typing = element("div", "", text, element("div", "row", button("Save", save, "main"), button("Cancel", cancel)));
const downloads = Object.entries(SHEETS).map(([format, label]) => {
  const link = button(
    `↓ ${label}`,
    () => model.now.song && download(link, model.now.song.path(`/export/${format}`), { words: "true" }),
  );
  return link;
});
const written = element(
  "div",
  "",
  element(
    "div",
    "row",
    button("Tap along", beginTapping),
    button("Edit as text", edit),
    button("Remove", () => queueEdit(setWords(""))),
  ),
  advice,
  rows,
  element("p", "facts", "The singer’s sheet, with the chords over the words:"),
  element("div", "row", ...downloads),
);
const fromFile = element(
  "div",
  "row",
  button("Choose a file", () => chooser.click()),
  element("span", "facts", "LRC, SRT, UltraStar, ChordPro"),
);
const panel = addPanel("Words", typing, written, fromFile, chooser);

function show() {
  const words = model.now.sheet?.words;
  written.hidden = editing || !words?.lines.length;
  typing.hidden = !written.hidden;
  setText(advice, words?.advice.map((each) => sentence(each.replace(" in the page", ""))).join(" ") ?? "");
  if (panel.open) showRows();
}

// Leaving saves what is there, but the field stays open: the user may only be fetching more from another tab.
function hold() {
  const [{ song }, { value }] = [model.now, text];
  editing = true;
  holdDraft(text, () => value.trim() && queueEdit(setWords(value), { song }));
}

// What is refused stays in the field.
async function save() {
  const [{ song, sheet }, { value }] = [model.now, text];
  dropDraft(text);
  const saved = value.trim() === asText(sheet?.words.lines ?? []) || (await queueEdit(setWords(value)));
  if (saved && song === model.now.song && !hasDraft(text)) cancel();
}

function cancel() {
  dropDraft(text);
  editing = false;
  text.value = "";
  show();
}

function edit() {
  finishTyping();
  editing = true;
  text.value = asText(model.now.sheet?.words.lines ?? []);
  show();
  text.focus();
}

/** @param {File} file */
function bringFile(file) {
  cancel();
  panel.open = true;
  queueEdit(setWords(file));
}

panel.id = "words";
panel.ontoggle = show;
text.placeholder = "Paste or type the words, a line for each line that is sung.";
text.oninput = hold;
chooser.onchange = () => {
  for (const file of chooser.files ?? []) bringFile(file);
  chooser.value = "";
};
document.addEventListener("drop", (event) => {
  const [file, ...others] = event.dataTransfer?.files ?? [];
  if (!model.now.sheet || !file || others.length || !WORDS_FILE.test(file.name)) return;
  event.preventDefault();
  bringFile(file);
});
model.watch((now, before) => (now.song !== before.song ? cancel() : now.sheet !== before.sheet && show()));
addToBars(
  ({ words }, { played }) => [...new Set(played.flatMap((index) => words.openings[index] ?? []))].join(" / "),
  (box, opening) => box.querySelector(".below")?.append(element("p", "opening", element("bdi", "", opening))),
);
addStyles("words/words.css");
