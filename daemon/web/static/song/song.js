// One session: its sheet as the daemon last gave it, the edits that are on their way, and what this tab may undo.
// Every request for a sheet goes through the queue, so no answer can overtake another.

import { CANNOT_BE_DONE, isRefusal, NOT_FOUND, Refusal } from "../daemon.js";
import { causeOf } from "../draw.js";

/** @import { Asking } from "../daemon.js" */
/** @import { Queue } from "./queue.js" */
/** @import { Asked, Edit, Sheet, Step } from "./shapes.js" */

/**
 * @typedef {object} Means
 * @property {(path: string, asking?: Asking) => Promise<any>} api
 * @property {Queue} queue
 * @property {Pick<Storage, "getItem" | "setItem">} memory It outlasts a reload, but belongs to one tab.
 * @property {() => void} changed
 */

const MOST_LOOKS_SKIPPED = 15;

export class Song {
  /** @type {Sheet | null} */
  #stored = null;
  /** @type {Edit[]} */
  #pending = [];
  #failures = 0;
  #looksToSkip = 0;
  #means;
  /** @type {Sheet | null} With the edits that are on their way. */
  sheet = null;
  /** Why there is no sheet. */
  problem = "";

  /**
   * @param {number} id
   * @param {Means} means
   */
  constructor(id, means) {
    this.id = id;
    this.#means = means;
  }

  path(route = "") {
    return `/api/sessions/${this.id}${route}`;
  }

  get canUndo() {
    return this.#pending.length > 0 || this.#own(this.#stored?.steps).length > 0;
  }

  get canRedo() {
    return this.#own(this.#stored?.undone).length > 0;
  }

  load() {
    return this.#inTurn(() => this.#fetch());
  }

  /** Catches up with other tabs and with `chordd fix`. After a failure it tries again, less and less often. */
  async look() {
    if (this.#means.queue.length) return;
    if (!this.#stored) return this.#looksToSkip-- > 0 ? undefined : this.load();
    const stale = await this.#means.api(this.path("/corrections")).then(
      ({ revision }) => revision !== this.#stored?.revision,
      (error) => isRefusal(error, NOT_FOUND),
    );
    if (stale && !this.#means.queue.length) await this.load();
  }

  /**
   * Resolves to the new step, if the edit made one.
   * @param {Edit} edit
   */
  edit(edit) {
    this.#pending.push(edit);
    this.#preview();
    return this.#inTurn(async () => {
      try {
        const step = await this.#attempt(edit);
        if (step) this.#adopt(step);
        return step;
      } finally {
        this.#pending.shift();
        this.#preview();
      }
    });
  }

  /**
   * Without a step, this tab's own latest: it never takes back what somebody else has done.
   * @param {Step} [chosen]
   */
  undo(chosen) {
    return this.#inTurn(async () => {
      const step = chosen ?? this.#own(this.#stored?.steps).at(-1);
      if (!step) return undefined;
      await this.#send({ method: "DELETE", route: `/corrections/${step.step}` });
      this.#adopt(step);
      return step;
    });
  }

  redo() {
    return this.#inTurn(async () => {
      const [step] = this.#own(this.#stored?.undone);
      return step && this.#send({ method: "POST", route: `/corrections/${step.step}/redo` });
    });
  }

  /**
   * @template Result
   * @param {() => Promise<Result>} work
   */
  #inTurn(work) {
    const done = this.#means.queue.add(work).finally(this.#means.changed);
    this.#means.changed();
    return done;
  }

  /**
   * An edit that was refused goes once more if it reads otherwise on a fresh sheet: the bar lines had moved.
   * @param {Edit} edit
   */
  async #attempt(edit) {
    if (!this.#stored) throw new Refusal(NOT_FOUND, "that could not be saved: the session is no longer there");
    const asked = edit.request(this.#stored);
    try {
      return await this.#send(asked);
    } catch (error) {
      if (!isRefusal(error, CANNOT_BE_DONE)) throw error;
      await this.#fetch();
      const again = this.#stored ? edit.request(this.#stored) : asked;
      if (JSON.stringify(again) === JSON.stringify(asked)) throw error;
      return this.#send(again);
    }
  }

  /** @param {Asked} asked */
  async #send({ route, ...asking }) {
    /** @type {Partial<Sheet>} */
    const answer = await this.#means.api(this.path(route), asking);
    const isOurs = answer.lines && !asking.query?.notation; // else it is in the notation of the edit
    if (isOurs) this.#keep(/** @type {Sheet} */ (answer));
    else await this.#fetch();
    return this.#stored?.steps.find(({ step }) => step === answer.step);
  }

  // A sheet that is on show stays through a failure, unless its session is gone.
  async #fetch() {
    try {
      this.#keep(await this.#means.api(this.path("/sheet")));
    } catch (error) {
      if (this.#stored && !isRefusal(error, NOT_FOUND)) return;
      this.#looksToSkip = Math.min(2 ** this.#failures++ - 1, MOST_LOOKS_SKIPPED);
      this.#keep(null, isRefusal(error, NOT_FOUND) ? "This session has been deleted, or never was." : causeOf(error));
    }
  }

  /** @param {Sheet | null} sheet */
  #keep(sheet, problem = "") {
    this.#stored = sheet;
    this.problem = problem;
    this.#preview();
  }

  #preview() {
    this.sheet = this.#stored && this.#pending.reduce((sheet, edit) => edit.preview?.(sheet) ?? sheet, this.#stored);
  }

  /** @returns {number[]} */
  #ownNumbers() {
    return JSON.parse(this.#means.memory.getItem(`steps ${this.id}`) ?? "[]");
  }

  /** @param {Step[]} steps */
  #own(steps = []) {
    const own = new Set(this.#ownNumbers());
    return steps.filter(({ step }) => own.has(step));
  }

  /** @param {Step} step */
  #adopt({ step }) {
    this.#means.memory.setItem(`steps ${this.id}`, JSON.stringify([...new Set([...this.#ownNumbers(), step])]));
  }
}
