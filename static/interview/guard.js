/** Keeps the second half of a double tap, or a key held down, from answering the next screen. */

export class Guard {
  #timer = 0;
  #pressedWhileUp = false;

  /** @param {HTMLElement} root Its `--guard-ms` says how long the guard stays up. */
  constructor(root) {
    this.root = root;
    /** @param {Event} event */
    const swallow = (event) => {
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    /** @type {<T extends keyof HTMLElementEventMap>(type: T, hit: (event: HTMLElementEventMap[T]) => boolean) => void} */
    const stop = (type, hit) => {
      root.addEventListener(type, (event) => hit(event) && swallow(event), true);
    };
    stop("pointerdown", () => {
      this.#pressedWhileUp = this.isUp;
      return this.isUp;
    });
    stop("click", (event) => this.isUp || (event.detail > 0 && this.#pressedWhileUp));
    stop("submit", () => this.isUp);
    stop("keydown", (event) => event.repeat && event.key === "Enter");
  }

  get isUp() {
    return this.root.hasAttribute("data-guarded");
  }

  /** Refuse presses until further notice. */
  raise() {
    clearTimeout(this.#timer);
    this.#set(true);
  }

  /** Refuse presses for a moment from now, on whatever has just been drawn. */
  linger() {
    this.raise();
    const wait = Number(getComputedStyle(this.root).getPropertyValue("--guard-ms"));
    this.#timer = setTimeout(() => this.#set(false), wait);
  }

  /** @param {boolean} up */
  #set(up) {
    this.root.toggleAttribute("data-guarded", up);
    for (const control of this.root.querySelectorAll("button, input[type=radio], a")) {
      control.setAttribute("aria-disabled", String(up || control.hasAttribute("data-off")));
    }
  }
}
