// What can be done at the chosen beat. Each function queues its edit and returns at once.

import { audition } from "../player/player.js";
import { chordAt, isChange, listed, passes, samePlace } from "../song/bars.js";
import * as edits from "../song/edits.js";
import { choose, model, queueEdit } from "../song/model.js";
import { movedTo } from "../song/preview.js";
import { foldedWith } from "../song/reading.js";
import { toast } from "../toast.js";

/** @import { Edit, Place, Sheet } from "../song/shapes.js" */
/** @import { Offer } from "../toast.js" */

/** @type {() => Offer | undefined} The last correction again, in the passes that it did not reach. */
let elsewhere = () => undefined;

/**
 * @param {Sheet} seen
 * @param {Place[]} places The chosen one first.
 * @param {(places: Place[]) => Edit} editAt
 * @param {(sheet: Sheet, other: Place, own: Place) => boolean} fits Whether another pass is worth the offer.
 * @param {Offer} [instead]
 */
function mend(seen, places, editAt, fits, instead) {
  const [{ song }, own] = [model.now, places[0]];
  const others = passes(seen, own.index)
    .filter((index) => !places.some((place) => place.index === index) && own.beat < seen.bars[index].beats)
    .map((index) => ({ index, beat: own.beat }));

  function offer() {
    const { sheet } = model.now;
    if (!sheet || model.now.song !== song || elsewhere !== offer) return undefined;
    const offered = others.filter((other) => fits(sheet, samePlace(other, seen, sheet), samePlace(own, seen, sheet)));
    const indexes = offered.map((place) => samePlace(place, seen, sheet).index);
    const accept = () => {
      forgetOffer();
      queueEdit(editAt(offered), { song });
    };
    return offered.length ? { label: `Same in ${listed(sheet, indexes)}`, accept } : undefined;
  }

  elsewhere = offer;
  return queueEdit(editAt(places), { next: offer, instead }).then((saved) => {
    if (!saved && elsewhere === offer) forgetOffer();
    return saved;
  });
}

export function forgetOffer() {
  elsewhere = () => undefined;
}

export const repeatInOtherPasses = () => elsewhere()?.accept();

/** @type {(sheet: Sheet, place: Place, everyPass: boolean) => Place[]} */
const inPasses = (sheet, place, everyPass) => [
  place,
  ...(everyPass ? foldedWith(sheet, place.index) : []).map((index) => ({ index, beat: place.beat })),
];

/**
 * @param {Sheet} seen The name is meant at its pitch, and in its notation.
 * @param {Place} place
 * @param {string} name
 * @param {boolean} everyPass
 * @param {Offer} [instead]
 */
export async function setChord(seen, place, name, everyPass, instead) {
  const saved = await mend(
    seen,
    inPasses(seen, place, everyPass),
    (places) => edits.setChord(seen, places, name),
    (sheet, other, own) => chordAt(sheet, other).name !== chordAt(sheet, own).name,
    instead,
  );
  const { sheet, chosen } = model.now;
  if (saved && sheet?.id === seen.id && chosen.index === place.index) audition(chordAt(sheet, place).voicing);
}

/** @type {(seen: Sheet, place: Place, everyPass: boolean, editAt: (places: Place[]) => Edit) => void} */
function mendChange(seen, place, everyPass, editAt) {
  const changes = inPasses(seen, place, everyPass).filter((each) => isChange(seen, each));
  if (changes.length) mend(seen, changes, editAt, isChange);
  else toast("No chord changes on this beat.");
}

/** @type {(seen: Sheet, place: Place, everyPass: boolean) => void} */
export function removeChange(seen, place, everyPass) {
  mendChange(seen, place, everyPass, (places) => edits.removeChange(seen, places));
}

/**
 * The chosen beat goes along with the change, over a bar line too.
 * @type {(seen: Sheet, place: Place, beats: number, everyPass: boolean) => void}
 */
export function moveChange(seen, place, beats, everyPass) {
  const target = movedTo(seen, place, beats);
  if (!target && isChange(seen, place)) return toast("The change can go no further: it would meet its neighbour.");
  mendChange(seen, place, everyPass, (places) => edits.moveChange(seen, places, beats));
  if (target) choose(target);
}

/** @type {(seen: Sheet, indexes: number[], name: string) => void} */
export function setSection(seen, indexes, name) {
  /** @param {Place[]} places */
  const indexesOf = (places) => places.map((place) => place.index);
  mend(
    seen,
    indexes.map((index) => ({ index, beat: 0 })),
    (places) => edits.setSection(seen, indexesOf(places), name),
    (sheet, other, own) => sheet.bars[other.index].section !== sheet.bars[own.index].section,
  );
}
