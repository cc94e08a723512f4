// The card that opens at a beat: its chord and the next-best names, the change there, and the section.
// It follows the model, but never touches what is being typed in it.

import { button, byId, element, NO_CHORD, symbol } from "../draw.js";
import { audition } from "../player/player.js";
import { beatName, chordAt, isChange, listed, passes, samePlace } from "../song/bars.js";
import { choose, model } from "../song/model.js";
import { foldedWith, writtenAs } from "../song/reading.js";
import { Store } from "../store.js";
import { focusChosen, keepInView } from "./in-view.js";
import { moveChange, removeChange, setChord, setSection } from "./mending.js";

/** @import { Named, Place, Sheet } from "../song/shapes.js" */

/** A part with something in the card fills it in when `opened` counts up. */
export const cardState = new Store({ opened: 0 });

const card = byId("editor");
const [chordName, sectionName] = ["chord-name", "section-name"].map((id) => byId(id, HTMLInputElement));
const [everyPass, everySection] = ["every-pass", "every-section"].map((id) => byId(id, HTMLInputElement));
/** @type {Sheet | null} The sheet on which the typing of a name began. */
let typedOn = null;
let drawn = "";

/** @param {boolean} open */
function setOpen(open) {
  card.hidden = !open;
  document.body.classList.toggle("mending", open);
}

/**
 * Makes a handler that gets the sheet and the chosen place, and closes the card after it.
 * @type {(action: (sheet: Sheet, chosen: Place) => void) => (event?: Event) => void}
 */
export const closing = (action) => (event) => {
  const { sheet, chosen } = model.now;
  event?.preventDefault();
  closeCard();
  if (sheet) action(sheet, chosen);
};

/** @type {(sheet: Sheet, chosen: Place) => Named[]} The chord there, then the others. */
function candidates(sheet, chosen) {
  const chord = chordAt(sheet, chosen);
  return [chord, ...chord.others, ...(chord.name === NO_CHORD ? [] : [{ name: NO_CHORD, voicing: null }])];
}

/** @type {(sheet: Sheet, index: number) => number[]} The same bar in sections of this name that are written apart. */
const namesakes = (sheet, index) => passes(sheet, index).filter((other) => !foldedWith(sheet, index).includes(other));

/** @type {(sheet: Sheet, index: number) => number[]} The bars that the card's section stands for, as it is ticked. */
function sectionStarts(sheet, index) {
  const alike = sheet.bars[index].section ? writtenAs(sheet, index).starts : passes(sheet, index);
  const folded = everyPass.checked ? foldedWith(sheet, index).filter((other) => alike.includes(other)) : [];
  return [index, ...folded, ...(everySection.checked ? namesakes(sheet, index) : [])];
}

/** @type {(sheet: Sheet, box: HTMLInputElement, indexes: number[], words: string) => void} */
function offer(sheet, box, indexes, words) {
  box.parentElement?.toggleAttribute("hidden", !indexes.length);
  box.nextElementSibling?.replaceChildren(`${words} ${listed(sheet, indexes)}`);
}

/** @type {(sheet: Sheet, chosen: Place) => void} */
function drawButtons(sheet, chosen) {
  const { name: own, doubted } = chordAt(sheet, chosen);
  const names = candidates(sheet, chosen).map(({ name }) => name);
  const { played } = writtenAs(sheet, chosen.index);
  const shows = JSON.stringify([names, doubted, chosen.index, played]);
  if (shows === drawn) return; // a button that is replaced under a finger loses its tap
  drawn = shows;
  /** @param {string} name */
  const setting = (name) => closing((now, place) => setChord(now, place, name, everyPass.checked));
  const others = names.slice(1).map((name) => button(symbol(name), setting(name)));
  byId("others").replaceChildren(...(doubted ? [button("✓ It is right", setting(own), "right")] : []), ...others);
  const numbers = played.map((index) => {
    const pass = button(String(sheet.bars[index].number), () => {
      choose({ index, beat: chosen.beat });
      byId("passes").querySelectorAll("button")[played.indexOf(index)].focus();
    });
    return Object.assign(pass, { ariaPressed: String(index === chosen.index) });
  });
  byId("passes").replaceChildren(element("span", "facts", "Played as bar"), ...numbers);
  byId("passes").hidden = played.length < 2;
}

function show() {
  const { sheet, chosen } = model.now;
  if (!sheet) return;
  const [bar, { name }] = [sheet.bars[chosen.index], chordAt(sheet, chosen)];
  if (!typedOn && chordName.value !== name) {
    chordName.value = name;
    if (document.activeElement === chordName) chordName.select();
  }
  byId("editor-place").textContent = `Bar ${bar.number}, beat ${beatName(chosen.beat)}`;
  drawButtons(sheet, chosen);
  byId("change").hidden = !isChange(sheet, chosen);
  byId("section-set").textContent = bar.section ? "Rename" : "Start here";
  byId("section-remove").hidden = !bar.section;
  offer(sheet, everyPass, foldedWith(sheet, chosen.index), "Also in");
  offer(sheet, everySection, namesakes(sheet, chosen.index), "Also at");
  byId("all-sections").classList.toggle("unasked", !bar.section);
  keepInView();
}

/**
 * @param {"chord" | "section"} [field] Gets the keyboard. None for a finger: a screen's keyboard would hide the card.
 * @param {string} [typed]
 */
export function openCard(field, typed) {
  const { sheet, chosen } = model.now;
  if (!sheet) return;
  setOpen(true);
  typedOn = typed ? sheet : null;
  chordName.value = typed ?? "";
  sectionName.value = sheet.bars[chosen.index].section;
  everyPass.checked = true;
  everySection.checked = false;
  cardState.set({ opened: cardState.now.opened + 1 });
  show();
  card.scrollTop = 0;
  const input = field && { chord: chordName, section: sectionName }[field];
  input?.focus({ preventScroll: true });
  if (!typed) input?.select();
}

export function closeCard() {
  const hadFocus = card.contains(document.activeElement);
  setOpen(false);
  if (hadFocus) focusChosen();
}

/** @type {(sheet: Sheet, chosen: Place) => void} */
function submitChord(sheet, chosen) {
  const name = chordName.value.trim();
  const retype = () => {
    if (model.now.sheet) choose(samePlace(chosen, sheet, model.now.sheet));
    openCard("chord", name);
  };
  const { above_take, notation } = typedOn ?? sheet;
  const seen = { ...sheet, above_take, notation };
  const instead = { label: `Retype in bar ${sheet.bars[chosen.index].number}`, accept: retype };
  if (name) setChord(seen, chosen, name, everyPass.checked, instead);
  else removeChange(sheet, chosen, everyPass.checked);
}

chordName.oninput = () => {
  typedOn ??= model.now.sheet;
};
chordName.addEventListener("keydown", (event) => {
  const [{ sheet, chosen }, step] = [model.now, { ArrowDown: 1, ArrowUp: -1 }[event.key]];
  if (!sheet || !step) return;
  event.preventDefault();
  const all = candidates(sheet, chosen);
  const at = all.findIndex(({ name }) => name === chordName.value);
  const next = all[(Math.max(at, 0) + step + all.length) % all.length];
  typedOn = sheet;
  chordName.value = next.name;
  chordName.select();
  audition(next.voicing);
});
byId("chord-form").onsubmit = closing(submitChord);
byId("section-form").onsubmit = closing((sheet, { index }) => {
  const name = sectionName.value.trim();
  if (name || sheet.bars[index].section) setSection(sheet, sectionStarts(sheet, index), name);
  else openCard("section");
});
for (const mover of byId("movers").querySelectorAll("button")) {
  mover.onclick = () => {
    const [{ sheet, chosen }, { beats = 0, parts = 0 }] = [model.now, mover.dataset];
    const distance = Number(beats) + Number(parts) / (sheet?.bars[chosen.index].parts ?? 1);
    if (sheet) moveChange(sheet, chosen, distance, everyPass.checked);
  };
}
byId("remove").onclick = closing((sheet, chosen) => removeChange(sheet, chosen, everyPass.checked));
byId("section-remove").onclick = closing((sheet, { index }) => setSection(sheet, sectionStarts(sheet, index), ""));
byId("editor-close").onclick = closeCard;

// On the way down, so before a click on a beat opens it again.
addEventListener(
  "click",
  (event) => {
    if (!event.composedPath().some((part) => part === card || part === byId("playing"))) setOpen(false);
  },
  { capture: true },
);
model.watch((now, before) => {
  if (!now.sheet) setOpen(false);
  else if (!card.hidden && (now.sheet !== before.sheet || now.chosen !== before.chosen)) show();
});
