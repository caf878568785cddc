/** Time spent on the interview: monotonic, and stopped while it is paused or out of sight. */

const LARGEST = 2 ** 31 - 1;

export class Clock {
  /** @type {number | null} */
  #since = null;
  #banked;

  /** @param {number} elapsed Milliseconds spent before this page loaded. */
  constructor(elapsed) {
    this.#banked = elapsed;
  }

  get elapsed() {
    const running = this.#since === null ? 0 : Math.max(0, performance.now() - this.#since);
    return Math.min(LARGEST, Math.round(this.#banked + running));
  }

  /** @param {boolean} running */
  run(running) {
    this.#banked = this.elapsed;
    this.#since = running ? performance.now() : null;
  }
}
