/** The ways in and out that are not the respondent's to decide: admission, and a provider's site. */

/** @import {Admission, Host} from "./types.js" */
/** @import {Outbox} from "./log/outbox.js" */
/** @import {Replay} from "./log/replay.js" */

/** How long an interviewer's tablet waits for the server before it decides by itself. */
const PATIENCE_MS = 5000;

export class AdmissionState {
  #timer = 0;
  #deciding = false;
  #leaving = false;
  /** Someone who opens an interview that is over may have come to withdraw, and is not sent on. */
  #cameBack;

  /**
   * @param {Outbox} outbox
   * @param {Replay} replay
   * @param {Host | null} host
   * @param {() => void} onDecided
   */
  constructor(outbox, replay, host, onDecided) {
    this.outbox = outbox;
    this.replay = replay;
    this.host = host;
    this.onDecided = onDecided;
    this.#cameBack = outbox.client.serverStatus.status !== "in-progress";
  }

  /** @returns {Admission} What the device decided has been said in the room, so it stands. */
  get admission() {
    const { ownDecision, serverStatus } = this.outbox.client;
    return ownDecision ?? (this.#deciding ? "pending" : serverStatus.admission);
  }

  /** @returns {"withdrawn" | "ineligible" | "over-quota" | null} Why nothing more is asked. */
  get stopReason() {
    if (this.outbox.client.serverStatus.status === "withdrawn") return "withdrawn";
    const { admission } = this;
    return admission === "ineligible" || admission === "over-quota" ? admission : null;
  }

  /** Where a provider's member goes next. It is known only once the server has everything. */
  get onward() {
    // The provider has been told how they ended, and a second word could cost them their reward.
    if (this.#cameBack && this.stopReason === "withdrawn") return null;
    const address = this.outbox.client.serverStatus.redirect_url ?? "";
    return !this.outbox.unsent && /^https?:\/\//i.test(address) ? address : null;
  }

  /** Call while the admission step waits. Without a host, only the server can answer. */
  wait() {
    if (!this.host) return;
    if (this.outbox.trouble) this.#decide();
    else this.#timer ||= setTimeout(() => this.#decide(), PATIENCE_MS);
  }

  leave() {
    const { onward } = this;
    if (!onward || this.#leaving || this.#cameBack) return;
    this.#leaving = true;
    // Back then leads to the last screen, where they can still withdraw.
    location.assign(onward);
  }

  async #decide() {
    if (!this.host || this.#deciding || this.admission !== "pending") return;
    this.#deciding = true;
    this.outbox.client.ownDecision = await this.host.decide(this.replay);
    this.onDecided();
  }
}
