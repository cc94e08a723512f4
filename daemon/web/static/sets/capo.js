// Points out the capo that gives the most open shapes.

import { byId, setText } from "../draw.js";
import { onSheet } from "../song/model.js";

/** @type {(word: string, fret: number, best: number | null) => string} */
export const capoLabel = (word, fret, best) => `${word} ${fret}${fret === best ? " (most open shapes)" : ""}`;

onSheet((sheet) => {
  for (const option of byId("printing").querySelectorAll("option")) {
    if (option.value && option.matches("[name=capo] *"))
      setText(option, capoLabel("Fret", Number(option.value), sheet?.best_capo ?? null));
  }
});
