// Whose part a book and the stage show. Each browser remembers its own.

import { element } from "../draw.js";

/** @type {Record<string, [label: string, query: Record<string, string>]>} */
const PLAYERS = {
  guitar: ["Chords, with capos", {}],
  shapes: ["Chords, with guitar diagrams", { diagrams: "guitar" }],
  keys: ["Chords as they sound", { capo: "0" }],
  singer: ["Words with chords", { words: "true" }],
  bb: ["Instruments in B♭", { instrument: "Bb" }],
  eb: ["Instruments in E♭", { instrument: "Eb" }],
  nashville: ["Nashville numbers", { notation: "nashville" }],
  roman: ["Roman numerals", { notation: "roman" }],
};

function player() {
  const kept = localStorage.getItem("player") ?? "";
  return kept in PLAYERS ? kept : "guitar";
}

export const playerQuery = () => PLAYERS[player()][1];

/**
 * Gives the menu, and a function that brings it up to date.
 * @type {(changed?: () => void) => [HTMLSelectElement, () => void]}
 */
export function playerMenu(changed) {
  const menu = element("select", "", ...Object.entries(PLAYERS).map(([name, [label]]) => new Option(label, name)));
  Object.assign(menu, { name: "player", ariaLabel: "Whose part" });
  menu.onchange = () => {
    localStorage.setItem("player", menu.value);
    changed?.();
  };
  return [menu, () => Object.assign(menu, { value: player() })];
}
