/** Taking an interview from the kit, and running it from the tablet's own copy. */

/** @import {Guard} from "../interview/guard.js" */
/** @import {Briefing, Held, Host} from "../interview/types.js" */
/** @import {Packed, StudyKit} from "./types.js" */
import { device } from "../interview/log/device.js";
import { catchUp } from "../interview/log/held.js";
import { newId } from "../interview/log/ids.js";
import { sortOut } from "../interview/log/leftovers.js";
import { Outbox } from "../interview/log/outbox.js";
import { SyncClient } from "../interview/log/sync-client.js";
import { tabletDatabase } from "../interview/log/tablet-database.js";
import { Runner } from "../interview/runner.js";
import { TabletContents } from "./contents.js";
import { handedOver, takeBackForm } from "./hand-over.js";
import { wordsFor } from "./language.js";
import { decide } from "./places.js";

/**
 * @param {string} owner
 * @param {StudyKit} study
 * @param {Packed} packed
 * @param {string} code Of the language.
 * @returns {Held}
 */
function unpack(owner, study, { version, case: person, briefing: own }, code) {
  const { briefing: shared, languages } = study.versions[version];
  const chosen = languages.find((each) => each.code === code) ?? languages[0];
  const { code: language, direction, wording, text } = chosen;
  const briefing = { ...shared, ...own, language, direction, wording, text };
  return {
    format: 1,
    id: own.id,
    owner,
    study: study.slug,
    version,
    case: person,
    case_reference: study.cases.find(({ id }) => id === person)?.reference,
    started_at: null,
    decision: null,
    reported: false,
    briefing: /** @type {Briefing} */ (briefing),
  };
}

/**
 * Hold the next reserved interview, from the kit as it is now.
 * @param {string} slug
 * @param {string | null} person
 * @param {string} language
 * @returns {Promise<string | null>} Its id, or null if there is none to be had.
 */
export async function holdNew(slug, person, language) {
  const contents = await TabletContents.read();
  const study = contents.kit?.studies.find((each) => each.slug === slug);
  if (!contents.kit || !study) return null;
  for (const packed of contents.stock(study)) {
    const held = unpack(contents.kit.owner, study, { ...packed, case: person }, language);
    const claim = await tabletDatabase.claim({ ...held, started_at: new Date().toISOString() });
    if (claim === "held") return held.id;
    if (claim === "taken") continue;
    // Another tab cannot see that this one is in use, and may take it too. Under an id of its
    // own, the two stay apart here, and the server tells them apart by when they began.
    const id = newId();
    const own = { id, reservation: held.id, briefing: { ...held.briefing, id } };
    await tabletDatabase.hold({ ...held, ...own, started_at: new Date().toISOString() });
    return id;
  }
  return null;
}

/**
 * Hold an interview that the server has under way, unless it is held already.
 * @param {string} owner
 * @param {StudyKit} study
 * @param {string} id
 */
export async function holdBegun(owner, study, id) {
  const packed = study.resume.find(({ briefing }) => briefing.id === id);
  if (packed) await tabletDatabase.hold(unpack(owner, study, packed, packed.briefing.language));
}

/**
 * @param {Guard} guard
 * @param {TabletContents} contents
 * @param {Held} held
 * @param {() => void} onOvertaken Called once the tablet has what another tab or device sent first.
 */
export function run(guard, contents, held, onOvertaken) {
  const { briefing } = held;
  const words = wordsFor({ ...briefing, code: briefing.language });
  document.title = briefing.text?.[briefing.title] ?? briefing.title;
  /** @type {Host} */
  const host = {
    async decide(replay) {
      const decision = decide(await TabletContents.read(), held, replay);
      await tabletDatabase.change(held.id, (stored) => ({ ...stored, decision, reported: false }));
      return decision;
    },
    takeBack: (words, proceed) => (handedOver() ? takeBackForm(words, proceed) : null),
  };
  const client = new SyncClient(held.id, "").use(held);
  client.csrfToken = contents.kit?.csrf_token ?? "";
  const { unsent } = sortOut(contents.records, held.id, briefing.events);
  const outbox = new Outbox(client, device, briefing.events, unsent);
  const runner = new Runner(guard, { ...briefing, exit_url: "/tablet/" }, words, outbox, host);
  outbox.onOvertaken = async () => {
    runner.stop();
    guard.raise();
    const theirs = await client.fetch();
    const [now] = await tabletDatabase.held(held.id);
    if (now && typeof theirs !== "string") await catchUp(now, theirs);
    onOvertaken();
  };
  device.setOpen(outbox);
  outbox.send().then(() => device.send());
  return runner;
}
