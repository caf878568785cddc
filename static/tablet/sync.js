/** One sync: send what waits, then fetch a fresh kit. Any part of it can safely be repeated. */

/** @import {Trouble} from "../interview/log/requests.js" */
/** @import {Attempt, Held} from "../interview/types.js" */
/** @import {Kit} from "./types.js" */
import { Backlog } from "../interview/log/backlog.js";
import { device } from "../interview/log/device.js";
import { catchUp, erase, idOnServer, sendAgain } from "../interview/log/held.js";
import { ask, troubleIn, whoIsSignedIn } from "../interview/log/requests.js";
import { sent } from "../interview/log/sent.js";
import { tabletDatabase } from "../interview/log/tablet-database.js";
import { adoptEarlierAccount } from "./accounts.js";
import { TabletContents } from "./contents.js";
import { setCookie } from "./cookies.js";

/** Interviews to keep ready for each study. Someone who is turned away uses one too. */
const STOCK = 30;

/**
 * @param {(id: string) => boolean} isOpen Whether an interview is on screen, and so left alone.
 * @param {boolean} isSecondRound
 * @returns {Promise<Trouble | "no-storage" | null>} The first thing that went wrong.
 */
export async function sync(isOpen, isSecondRound = false) {
  const session = await whoIsSignedIn();
  if (typeof session === "string") {
    // Respondents' own work needs no sign-in, and all of it needs counting.
    device.send();
    return session;
  }
  setCookie("user", session.owner);
  await adoptEarlierAccount(session);
  const trouble = await device.send();

  const { interviews, attempts, complete } = await acknowledged(session.owner);
  // A restored server offers used reservations afresh, and only these records show which they are.
  if (!complete) return "no-storage";
  const lengths = interviews.map((held) => [idOnServer(held), held.briefing.events.length]);
  const fresh = await ask("kit", session, {
    device: await tabletDatabase.device(),
    stock: STOCK,
    sent_interviews: Object.fromEntries(lengths),
    sent_attempts: attempts.map(({ id }) => id),
  });
  if (!fresh.body.owner) return troubleIn(fresh);
  /** @type {Kit} */
  const kit = fresh.body;
  // Held again before the kit is stored, as a restored server offers their reservations afresh.
  await queueAgain(new Set(kit.lacking), interviews, attempts);
  if (kit.lacking.length && !isSecondRound) return sync(isOpen, true);
  await forgetWithdrawn(kit, interviews);
  // Until the new kit is stored, only being held keeps a used reservation from a second person.
  if (!(await tabletDatabase.setKit(kit))) return "no-storage";
  await tidy(kit, attempts, isOpen);
  return trouble;
}

/**
 * All that the server has said it has of this interviewer's work, and that is still here.
 * @param {string} owner
 */
async function acknowledged(owner) {
  const [backlog, kept] = [await Backlog.read(), await sent.all()];
  // Where both have a record, the tablet database's is the newer.
  const interviews = new Map([...kept.interviews, ...backlog.held].map((x) => [x.id, x]));
  const attempts = new Map([...kept.attempts, ...backlog.attempts].map((x) => [x.id, x]));
  return {
    complete: backlog.complete && sent.works,
    interviews: [...interviews.values()].filter(
      ({ id, owner: whose, briefing }) =>
        whose === owner && briefing.events.length && !backlog.unsent.has(id),
    ),
    attempts: [...attempts.values()].filter((each) => each.owner === owner && each.sent_at),
  };
}

/** @type {(lacking: Set<string>, interviews: Held[], attempts: Attempt[]) => Promise<void>} */
async function queueAgain(lacking, interviews, attempts) {
  for (const held of interviews.filter((each) => lacking.has(idOnServer(each)))) {
    await sendAgain(held, held.briefing.events);
    await tabletDatabase.hold(held);
  }
  const lost = attempts.filter(({ id }) => lacking.has(id));
  await tabletDatabase.putAttempts(lost.map(({ sent_at, ...attempt }) => attempt));
}

/** @type {(kit: Kit, interviews: Held[]) => Promise<void>} */
async function forgetWithdrawn({ forget }, interviews) {
  const { held, records } = await Backlog.read();
  const withdrawn = new Set(forget);
  const copies = [...interviews, ...held].filter((each) => withdrawn.has(idOnServer(each)));
  const bare = records
    .map(({ interview }) => interview)
    .filter((id) => withdrawn.has(id) && !held.some((each) => each.id === id));
  for (const id of new Set([...copies.map(({ id }) => id), ...bare])) await erase(id, true);
}

/**
 * Put away what has ended and been sent, and catch up with what went on elsewhere.
 * @param {Kit} kit
 * @param {Attempt[]} counted Those that had been sent when the kit was made.
 * @param {(id: string) => boolean} isOpen
 */
async function tidy(kit, counted, isOpen) {
  const { progress, unsent, attempts, complete } = await TabletContents.read();
  if (!complete) return;
  const known = kit.studies.flatMap(({ resume, reserved }) => [...resume, ...reserved]);
  for (const { held, touched } of progress) {
    if (held.owner !== kit.owner || !touched || unsent.has(held.id) || isOpen(held.id)) continue;
    const theirs = known.find(({ briefing }) => briefing.id === idOnServer(held));
    // One that was only taken out to be sent again has no wording, and is resumed from the kit.
    if (!theirs || held.sent_at) await sent.keepInterview(held);
    else await catchUp(held, theirs.briefing);
    // One that was started from a case's page learns its case here.
    if (theirs?.case && !held.case)
      await tabletDatabase.change(held.id, (x) => ({ ...x, case: theirs.case }));
  }
  for (const attempt of attempts) {
    if (attempt.sent_at && counted.some(({ id }) => id === attempt.id))
      await sent.keepAttempt(attempt);
  }
}
