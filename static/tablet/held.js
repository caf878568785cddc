/** The runner's line and store, for an interview that must go on with no network. */

/** @import {Unsent} from "../interview/log/store.js" */
/** @import {SentEvent} from "../interview/types.js" */
/** @import {Held} from "./types.js" */
import { ask, Line, troubleIn } from "../interview/log/line.js";
import { Store } from "../interview/log/store.js";
import { shelf } from "./shelf.js";

class HeldStore extends Store {
  /** @param {Unsent} record */
  put(record) {
    return super.put({ ...record, held: true });
  }
}

export const store = new HeldStore();

/**
 * What the tablet settled by itself, as an upload and a rescue file carry it.
 * @param {Held} held
 */
export function settled({ briefing, decision, started_at, case: person }) {
  return { admission: decision, language: briefing.language, case: person, started_at };
}

export class HeldLine extends Line {
  /**
   * @param {Held} held
   * @param {string} csrfToken
   */
  constructor(held, csrfToken) {
    super(held.id, "");
    const { status, admission } = held.briefing;
    this.held = held;
    this.owner = held.owner;
    this.csrfToken = csrfToken;
    this.ownDecision = held.decision;
    this.standing = { status, admission, redirect_url: null };
  }

  /**
   * What the server commits joins the tablet's copy of the log before it leaves the queue.
   * @param {SentEvent[]} events
   */
  async send(events) {
    const receipt = await super.send(events);
    if (receipt.result !== "stored") return receipt;
    const { status, admission } = this.standing;
    await shelf.change(this.interview, (held) => {
      const log = held.briefing.events;
      for (const event of events) if (event.previous === (log.at(-1)?.id ?? null)) log.push(event);
      Object.assign(held.briefing, { status, admission });
      held.reported = held.decision === admission;
    });
    return receipt;
  }

  /**
   * @protected
   * @param {SentEvent[]} events
   */
  post(events) {
    const held = { ...this.held, decision: this.ownDecision };
    return this.request("/offline", { ...settled(held), events });
  }

  /**
   * The server may not know this interview yet, so the token comes with the kit.
   * @protected
   */
  async renew() {
    const reply = await ask("kit", {});
    if (!reply.body.owner) return troubleIn(reply);
    if (reply.body.owner !== this.owner) return "not-yours";
    this.csrfToken = reply.body.csrf_token;
    return null;
  }
}
