// Work that is done in the order in which it was asked for, one piece at a time.

export class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  length = 0;

  /**
   * With nothing ahead of it, the work begins before this returns: the page may be about to go.
   * @template Result
   * @param {() => Promise<Result>} work
   */
  add(work) {
    const done = (this.length++ ? this.#last.then(work) : work()).finally(() => this.length--);
    this.#last = done.catch(() => {});
    return done;
  }

  /** Resolves once all that has been asked for so far is done, or has failed. */
  async caughtUp() {
    await this.#last;
  }
}
