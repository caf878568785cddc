/** One interview's requests to the server, and what each reply means for the device. */

/** @import {Admission, Briefing, SentEvent, Standing} from "../types.js" */

/** @typedef {"offline" | "signed-out" | "not-yours" | "refused" | "withdrawn"} Trouble */
/** @typedef {{result: "stored" | "conflict" | "gap" | Trouble, stored: number}} Receipt */

export const MAX_BATCH = 500;
const TIMEOUT_MS = 20_000;

/**
 * How long to wait before trying again. The spread keeps a room of tablets out of step.
 * @param {number} failures
 */
export function backOff(failures) {
  return Math.min(30_000, 1000 * 2 ** (failures - 1)) * (0.75 + Math.random() / 2);
}

export class Line {
  owner = "";
  csrfToken = "";
  /** @type {Standing} As the server last reported it. */
  standing = { status: "in-progress", admission: "pending", redirect_url: null };
  /** @type {Admission | null} What an interviewer's tablet decided without the server. */
  ownDecision = null;

  /**
   * @param {string} interview
   * @param {string} key A respondent's key, or "" to use the staff session.
   */
  constructor(interview, key) {
    this.interview = interview;
    this.key = key;
  }

  /** @returns {Promise<Briefing | Trouble>} */
  async fetch() {
    const { status, body } = await this.request("");
    if (status !== 200 || !body.plan) return troubleIn({ status, body }, this.key);
    // Someone else has signed in on this device: the work stays with its own interviewer.
    if (this.owner && body.owner !== this.owner) return "not-yours";
    this.owner = body.owner;
    this.csrfToken = body.csrf_token;
    return body;
  }

  /**
   * @param {SentEvent[]} events
   * @returns {Promise<Receipt>}
   */
  async send(events) {
    let { status, body } = await this.post(events);
    if (body.error?.code === "csrf") {
      const trouble = await this.renew();
      if (trouble) return { result: trouble, stored: 0 };
      ({ status, body } = await this.post(events));
    }
    const { stored } = body;
    if (Number.isInteger(stored)) {
      if (status === 200) return { result: "stored", stored };
      if (body.error?.code === "conflict") return { result: "conflict", stored };
      if (body.error?.code === "out-of-order") return { result: "gap", stored };
    }
    return { result: troubleIn({ status, body }, this.key), stored: 0 };
  }

  /** Ask the server to erase the interview. True once it has. */
  async withdraw() {
    await this.request("/withdrawal", {});
    return this.standing.status === "withdrawn";
  }

  /**
   * @protected
   * @param {SentEvent[]} events
   */
  post(events) {
    return this.request("/events", { events });
  }

  /**
   * Get a fresh CSRF token.
   * @protected
   * @returns {Promise<Trouble | null>}
   */
  async renew() {
    const fresh = await this.fetch();
    return typeof fresh === "string" ? fresh : null;
  }

  /**
   * @protected
   * @param {string} path
   * @param {object} [sent]
   */
  async request(path, sent) {
    const reply = await ask(`interviews/${this.interview}${path}`, this, sent);
    // A slow reply to an earlier request must not bring a withdrawn interview back.
    if (reply.body.admission && this.standing.status !== "withdrawn") {
      const { status, admission, redirect_url } = reply.body;
      this.standing = { status, admission, redirect_url };
    }
    return reply;
  }
}

/**
 * A reply that is not in the server's own form came from a proxy or a Wi-Fi portal.
 * @param {{status: number, body: {error?: unknown}}} reply
 * @param {string} key
 * @returns {Trouble}
 */
export function troubleIn({ status, body }, key = "") {
  if (!body.error || status >= 500 || status === 429) return "offline";
  if (status === 410) return "withdrawn";
  if (status === 401 && !key) return "signed-out";
  return [401, 403, 404].includes(status) ? "not-yours" : "refused";
}

/**
 * Call the API, with a POST if there is something to send. The status is 0 if no JSON came back.
 * @param {string} path
 * @param {{key?: string, csrfToken?: string}} asker
 * @param {object} [sent]
 * @returns {Promise<{status: number, body: any}>}
 */
export async function ask(path, { key, csrfToken = "" }, sent) {
  const headers = new Headers({ Accept: "application/json" });
  if (key) headers.set("Authorization", `Bearer ${key}`);
  else if (sent) headers.set("X-CSRFToken", csrfToken);
  if (sent) headers.set("Content-Type", "application/json");
  const body = sent && JSON.stringify(sent);
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), TIMEOUT_MS);
  try {
    const reply = await fetch(`/api/v1/${path}`, {
      method: sent ? "POST" : "GET",
      headers,
      body,
      credentials: key ? "omit" : "same-origin",
      // Lets the last answers out as the page closes. Browsers allow it for small bodies only.
      keepalive: !!body && body.length < 16_000 && document.hidden,
      signal: deadline.signal,
    });
    return { status: reply.status, body: (await reply.json()) ?? {} };
  } catch {
    return { status: 0, body: {} };
  } finally {
    clearTimeout(timer);
  }
}
