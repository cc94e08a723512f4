// Points out the capo that gives the most open shapes.

import { byId, setText } from "../draw.js";
import { onSheet } from "../song/model.js";

/** @type {(fret: number, best: number | null) => string} */
export const capoLabel = (fret, best) => `Fret ${fret}${fret === best ? " (most open shapes)" : ""}`;

onSheet((sheet) => {
  for (const option of byId("printing").querySelectorAll("option")) {
    if (option.value && option.matches("[name=capo] *"))
      setText(option, capoLabel(Number(option.value), sheet?.best_capo ?? null));
  }
});
