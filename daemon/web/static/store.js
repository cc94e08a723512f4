// State that several parts share. It is never changed in place, so a watcher finds what is new by comparing.

/** @template {object} State */
export class Store {
  /** @type {((now: Readonly<State>, before: Readonly<State>) => void)[]} */
  #watchers = [];
  #told;
  #telling = false;

  /** @param {State} first */
  constructor(first) {
    /** @type {Readonly<State>} */
    this.now = first;
    this.#told = this.now;
  }

  /** @param {(now: Readonly<State>, before: Readonly<State>) => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /**
   * A watcher may call this too. All watchers hear of the one change before any hears of the next.
   * @param {Partial<State>} changes
   */
  set(changes) {
    this.now = { ...this.now, ...changes };
    if (this.#telling) return;
    this.#telling = true;
    try {
      while (this.#told !== this.now) {
        const [now, before] = [this.now, this.#told];
        this.#told = now;
        for (const watcher of this.#watchers) watcher(now, before);
      }
    } finally {
      this.#telling = false;
    }
  }
}
