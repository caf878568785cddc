/** Calling the server's API, and what a failure means for the device. */

/** @typedef {"offline" | "signed-out" | "not-yours" | "refused" | "withdrawn"} Trouble */

export const MAX_BATCH = 500;
const TIMEOUT_MS = 20_000;

/**
 * How long to wait before trying again. The spread keeps a room of tablets out of step.
 * @param {number} failures
 */
export function backOff(failures) {
  return Math.min(30_000, 1000 * 2 ** (failures - 1)) * (0.75 + Math.random() / 2);
}

/** @returns {Promise<{owner: string, username: string, csrfToken: string} | Trouble>} */
export async function whoIsSignedIn() {
  const reply = await ask("kit", {});
  const { owner, username, csrf_token: csrfToken } = reply.body;
  return owner ? { owner, username, csrfToken } : troubleIn(reply);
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
