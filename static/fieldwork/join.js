/** The page that a link opens. Nothing begins until a person presses a button. */

/**
 * @typedef {{code: string, name: string, direction: string, title: string,
 *   model_translated: boolean, wording: Record<string, string>}} Language
 * @typedef {object} Welcome
 * @property {"personal" | "open" | "panel"} kind
 * @property {string} title
 * @property {boolean} test
 * @property {boolean} open
 * @property {string | null} begun
 * @property {string} id_parameter
 * @property {Language[]} languages
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const choices = element("choices");
const trouble = element("trouble");
/** @type {Record<string, string>} */
let words = JSON.parse(element("wording").textContent ?? "{}");

// Providers add their parameters to the end of the address, and so inside its fragment.
const [, secret = "", added = ""] = /^#([\w-]*)[?&]?(.*)$/.exec(location.hash) ?? [];
const parameters = new URLSearchParams(
  `${location.search.slice(1)}&${added.replaceAll("?", "&")}`.replaceAll("+", "%2B"),
);

/** @param {object} [body] */
async function ask(body) {
  try {
    const reply = await fetch("/api/v1/link", {
      method: body ? "POST" : "GET",
      headers: { Authorization: `Bearer ${secret}`, "Content-Type": "application/json" },
      body: body && JSON.stringify(body),
      credentials: "omit",
    });
    return await reply.json();
  } catch {
    return { error: { code: "offline" } };
  }
}

/** @param {string} code */
function complain(code) {
  trouble.textContent = words[`join.${code}`] ?? words["join.not-found"];
}

/**
 * @param {string} tag
 * @param {string} text
 * @param {object} [properties]
 */
function make(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

/**
 * A shared link knows a device again by its ticket. Without storage it lasts as long as the page.
 * @param {string} name
 */
function ticketHolder(name) {
  let ticket = "";
  try {
    ticket = localStorage.getItem(name) ?? "";
  } catch {}
  const renew = () => {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    ticket = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    return ticket;
  };
  const keep = () => {
    try {
      localStorage.setItem(name, ticket);
    } catch {}
  };
  return { known: ticket !== "", renew, keep, get: () => ticket || renew() };
}

/** @param {Welcome} welcome */
function offer(welcome) {
  const { languages, kind } = welcome;
  const providerId = parameters.getAll(welcome.id_parameter).filter(Boolean).at(-1) ?? "";
  const ticket = ticketHolder(`chanceboard-ticket ${secret} ${providerId} ${welcome.test}`);
  let returning = kind === "personal" ? welcome.begun !== null : ticket.known;
  let busy = false;

  /** @param {Language} language */
  async function enter(language) {
    if (busy) return;
    busy = true;
    trouble.textContent = "";
    const body = { language: language.code, ticket: ticket.get(), provider_id: providerId };
    const reply = await ask(body);
    // A reply that was lost may have been a yes.
    if (kind !== "personal" && (reply.url || reply.error?.code === "offline")) ticket.keep();
    busy = false;
    if (reply.url) location.replace(reply.url);
    else complain(reply.error?.code ?? "offline");
  }

  /** @param {Language} language */
  function show(language) {
    words = language.wording;
    Object.assign(document.documentElement, { lang: language.code, dir: language.direction });
    document.title = language.title;
    element("title").replaceChildren(make("bdi", language.title));
    trouble.textContent = "";
    choices.replaceChildren();
    if (!welcome.open && !returning && kind !== "panel") return complain("closed");
    choices.append(make("p", words["join.welcome"]));
    if (welcome.test) choices.append(make("p", words["join.test"], { className: "test" }));
    if (languages.length > 1 && !returning) choices.append(languagePicker(language));
    if (language.model_translated) {
      choices.append(make("p", words["join.model-translated"], { className: "note" }));
    }
    const label = words[returning ? "join.continue" : "join.begin"];
    choices.append(make("button", label, { className: "go", onclick: () => enter(language) }));
    if (returning && kind === "open" && welcome.open) {
      const onclick = () => {
        ticket.renew();
        returning = false;
        show(language);
        choices.querySelector("button")?.focus();
      };
      choices.append(make("button", words["join.someone-else"], { onclick }));
    }
  }

  /** @param {Language} chosen */
  function languagePicker(chosen) {
    const group = make("fieldset", "");
    group.append(make("legend", words["join.language"]));
    for (const language of languages) {
      const onchange = () => {
        show(language);
        /** @type {HTMLElement | null} */ (choices.querySelector(":checked"))?.focus();
      };
      const input = { type: "radio", name: "language", checked: language === chosen, onchange };
      const label = make("label", "", { lang: language.code });
      label.append(make("input", "", input), make("bdi", language.name));
      group.append(label);
    }
    return group;
  }

  const wanted = [welcome.begun, ...navigator.languages.flatMap((x) => [x, x.split("-")[0]])];
  const liked = wanted.map((code) => languages.find((each) => each.code === code)).find(Boolean);
  show(liked ?? languages[0]);
}

async function open() {
  const reply = await ask();
  if (reply.languages) return offer(reply);
  const code = reply.error?.code ?? "offline";
  complain(code);
  if (code === "offline") {
    choices.replaceChildren(
      make("button", words["join.retry"], { className: "go", onclick: open }),
    );
  }
}

addEventListener("hashchange", () => location.reload());
open();

export {};
