/** The home screen: how the tablet stands, then each study. */

/** @import {Trouble} from "../../interview/log/requests.js" */
/** @import {HomeContext} from "../types.js" */
import { button, fill, h, heading, icon } from "../../interview/dom.js";
import { device } from "../../interview/log/device.js";
import { saveRescueFile } from "../../interview/log/rescue.js";
import { installed } from "../installing.js";
import { homeLanguages, prefer } from "../language.js";
import { studySection } from "./study.js";

/** @typedef {{busy: boolean, trouble: Trouble | "no-storage" | null}} SyncState */

/** It outlives each drawing, so that a screen reader hears it change. */
const status = h("div", { class: "sync-words", role: "status" });

/**
 * A sync redraws the screen, which must not cost the reader their place.
 * @param {HTMLElement} root
 * @param {HomeContext} home
 * @param {SyncState} syncState
 * @param {() => void} redraw
 */
export function drawHome(root, home, syncState, redraw) {
  const { words, contents } = home;
  const controls = () => [...root.querySelectorAll("h1, a, button, select, summary")];
  const focused = controls().indexOf(/** @type {Element} */ (document.activeElement));
  const opened = [...root.querySelectorAll("details[open]")].map(({ id }) => id);
  const scrolled = root.querySelector(".home")?.scrollTop ?? 0;

  const studies = contents.kit?.studies.map((study) => studySection(home, study));
  const none = studies?.length === 0 && h("p", "panel", words.say("tablet.no-studies"));
  const column = h("div", "home-column", syncPanel(home, syncState), none, ...(studies ?? []));
  column.append(advice(home));
  const page = h("main", { class: "home", "data-syncing": syncState.busy && "yes" }, column);
  fill(root, masthead(home, redraw), page);

  for (const details of root.querySelectorAll("details"))
    details.open = opened.includes(details.id);
  page.scrollTop = scrolled;
  /** @type {HTMLElement | undefined} */ (controls()[focused])?.focus({ preventScroll: true });
}

/** @type {(home: HomeContext, redraw: () => void) => HTMLElement} */
function masthead({ words, contents, language }, redraw) {
  const options = homeLanguages(contents.kit).map(({ code, name }) =>
    h("option", { value: code, lang: code, selected: code === language }, name),
  );
  const choice = h("select", { "aria-label": words.say("tablet.language") }, ...options);
  choice.addEventListener("change", () => {
    prefer(choice.value);
    redraw();
  });
  return h(
    "header",
    "bar home-bar",
    h("img", { src: "/static/icon.svg", alt: "", width: 32, height: 32 }),
    heading(words.say("tablet.title")),
    contents.kit && h("bdi", "soft", contents.kit.username),
    choice,
    contents.kit && h("a", { class: "button quiet", href: "/" }, words.say("tablet.staff")),
  );
}

/** @type {(home: HomeContext, syncState: SyncState) => HTMLElement} */
function syncPanel({ words, contents, sync }, { busy, trouble }) {
  const { owner, unsentAttempts } = contents;
  const owners = [...contents.unsent.values()];
  const interviews = owners.filter((whose) => !whose || whose === owner).length;
  const attempts = unsentAttempts.filter((attempt) => attempt.owner === owner).length;
  const others = owners.length + unsentAttempts.length - interviews - attempts;
  /** @type {(key: string, count: number) => HTMLElement | false} */
  const waiting = (key, count) => count > 0 && h("p", "strong", words.say(key, { count }));
  const anything = interviews + attempts + others > 0;
  // Work can be left by another tab, or sent from here, between one sync and the next.
  const since = interviews + attempts > 0 ? (device.trouble ?? "busy") : "done";
  const state = !device.canStore ? "no-storage" : busy ? "busy" : (trouble ?? since);
  const unsaved = { class: "strong", tabindex: -1, "data-unsaved": true };
  fill(
    status,
    waiting("tablet.unsent.interviews", interviews),
    waiting("tablet.unsent.attempts", attempts),
    contents.kit &&
      contents.complete &&
      !anything &&
      h("p", "strong", words.say("tablet.unsent.none")),
    device.hasUnsaved && h("p", unsaved, words.say("tablet.unsaved")),
    others > 0 && h("p", "", words.say("tablet.unsent.others", { count: others })),
    h("p", { "data-sync": state }, words.say(`tablet.sync.${state}`)),
  );
  const signIn = { class: "button small primary", href: "/sign-in/?next=/tablet/" };
  const rescue = () => saveRescueFile();
  const calm = !anything && (state === "done" || state === "busy");
  return h(
    "div",
    { class: `panel sync-panel ${calm ? "" : "waiting"}`, "data-unsent": interviews + attempts },
    icon(calm ? "tick" : "waiting"),
    status,
    h(
      "div",
      "buttons",
      trouble === "signed-out" && h("a", signIn, words.say("sign-in")),
      button("sync", "small", sync, words.say("tablet.sync")),
      anything && button("rescue", "small", rescue, words.say("tablet.rescue")),
    ),
  );
}

/** @type {(home: HomeContext) => HTMLElement} */
function advice({ words, contents, language }) {
  const opening = installed.opensOffline ? "installed" : "keep-open";
  const chosen = homeLanguages(contents.kit).find(({ code }) => code === language);
  return h(
    "div",
    "advice soft",
    h("p", { "data-device": opening }, words.say(`tablet.device.${opening}`)),
    !installed.persistent && h("p", "", words.say("tablet.device.may-clear")),
    // Work that was sent, a colleague's too, can be wanted again after a restore.
    h(
      "div",
      "",
      button("rescue-sent", "small", () => saveRescueFile(), words.say("tablet.rescue")),
    ),
    chosen?.model_translated && h("p", "", words.say("join.model-translated")),
  );
}
