/**
 * What the server sends (elicitation/protocols/plan.py, procedures/table.py), what it is sent
 * (protocols/events.py), and the contract between the runner and its screens.
 *
 * @typedef {"accept" | "refuse" | "same"} Choice
 * @typedef {{amount: number, value: number, flags: string[]}} Outcome
 * @typedef {{half: "better" | "worse", amount: number, again: boolean,
 *   next: Record<Choice, number | Outcome>}} Offer
 * @typedef {{nodes: Offer[], start_worse: number | null}} SearchTable
 * @typedef {{name: string, levels: string[], core: boolean}} Attribute
 * @typedef {{attributes: Attribute[], blank_at_best: boolean}} System
 * @typedef {{name: string, type: "choice" | "number" | "text" | "rating", text: string,
 *   options: (string | Option)[], minimum: number | null, maximum: number | null,
 *   may_decline: boolean}} Question
 * @typedef {{code: number, text: string}} Option
 * @typedef {"thermometer" | "ranking" | "gamble" | "trade-off" | "lead-time"} Figure
 *
 * @typedef {{section: string, script: string, group: boolean}} Origin
 * @typedef {Origin & {occasion: "first" | "retest" | "practice", years: number}} Task
 * @typedef {Origin & {kind: "consent" | "instructions" | "admission" | "closing", title: string,
 *   text: string, figure: Figure | null}} PageStep
 * @typedef {Task & {kind: "thermometer" | "ranking", cards: string[], attribute: number,
 *   top: string | null}} CardsStep
 * @typedef {Task & {kind: "gamble" | "trade-off" | "hye" | "temporary" | "horizon", state: string,
 *   table: string, form: string, example: boolean, opens_worse: boolean, opened_by: number | null,
 *   after: number | null, anchor: string | null, followed_by: string,
 *   lifetime: number | null, discussed: boolean}} SearchStep
 * @typedef {Origin & {kind: "review", of: number[]}} ReviewStep
 * @typedef {Origin & {kind: "question" | "assessment", question: Question}} QuestionStep
 * @typedef {Origin & {kind: "screening", question: Question & {ineligible: number[],
 *   eligible_from: number | null, eligible_to: number | null}}} ScreeningStep
 * @typedef {Origin & {kind: "comprehension",
 *   question: Question & {correct: number, explanation: string}}} ComprehensionStep
 * @typedef {QuestionStep | ScreeningStep | ComprehensionStep} AnyQuestionStep
 * @typedef {PageStep | CardsStep | SearchStep | ReviewStep | AnyQuestionStep} Step
 * @typedef {{steps: Step[], offer_side: "left" | "right"}} Plan
 *
 * @typedef {object} Action What a person did.
 * @property {"choose" | "place" | "answer" | "flag" | "confirm" | "undo" | "redo" | "keep"
 *   | "pause" | "resume" | "go" | "stand" | "revise" | "enter" | "clear"} type
 * @property {number} [step] The step on screen, unless it is given.
 * @property {number} [offer]
 * @property {Choice} [choice]
 * @property {string} [card]
 * @property {number} [position]
 * @property {boolean | number | string | null} [answer]
 * @typedef {Action & {id: string, seq: number, previous: string | null, step: number,
 *   elapsed_ms: number}} SentEvent
 *
 * @typedef {"pending" | "admitted" | "ineligible" | "over-quota"} Admission
 * @typedef {{status: string, admission: Admission, redirect_url: string | null}} InterviewStatus
 * @typedef {InterviewStatus & {id: string, code: string, mode: "guided" | "self", test: boolean, language: string,
 *   direction: "ltr" | "rtl", title: string, system: System, from_birth: boolean, plan: Plan,
 *   tables: Record<string, SearchTable>, card_codes: Record<string, string>,
 *   wording: Record<string, string>, text?: Record<string, string>,
 *   events: SentEvent[], csrf_token: string, owner: string,
 *   exit_url: string | null, study: string, version: number, signed_copy?: string,
 *   signed_protocol?: string}} Briefing
 *
 * Devices hold the next three across releases, so a field that is added must be optional.
 *
 * @typedef {object} Unsent
 * @property {1} format
 * @property {string} interview
 * @property {string} owner The staff user who may send it, or "" where there is a key.
 * @property {string} key
 * @property {SentEvent} event
 *
 * @typedef {object} Held An interview on this device.
 * @property {1} format
 * @property {string} id
 * @property {string} owner
 * @property {string} [key]
 * @property {string} study
 * @property {string} version
 * @property {string | null} case
 * @property {string} [case_reference]
 * @property {string | null} started_at When it was taken from a kit.
 * @property {string} [fetched_at] When it last came from the server, if it is not from a kit.
 * @property {string} [sent_at]
 * @property {string} [reservation] The id by which the server knows it, if `id` is the device's own.
 * @property {boolean} [withdrawing] The respondent has asked, and the server has not confirmed.
 * @property {string} [stored_as] Its id on the server, if someone else had used its reservation.
 * @property {Admission | null} decision What the tablet decided without the server.
 * @property {boolean} reported Whether the server has that decision.
 * @property {Briefing} briefing Its `events` are those that the server has committed.
 * @property {Typed} [typed]
 *
 * @typedef {object} Attempt An approach with no interview.
 * @property {1} format
 * @property {string} id
 * @property {string} owner
 * @property {string} study
 * @property {string | null} case
 * @property {string} [case_reference]
 * @property {string} disposition
 * @property {boolean} test
 * @property {string} [signed_live]
 * @property {string} at
 * @property {string} [sent_at]
 *
 * @typedef {{step: number, value: string}} Typed An answer that has not been confirmed.
 *
 * @typedef {object} Host What an interviewer's tablet adds to an interview that it holds.
 * @property {(replay: import("./log/replay.js").Replay) => Promise<Admission>} decide Admit or
 *   turn away without the server. It resolves once the device has stored the decision.
 * @property {(words: import("./wording.js").Words, proceed: () => void) => HTMLElement | null}
 *   takeBack What the interviewer must fill in to end a hand-over, if there is one.
 *
 * @typedef {object} Context All that a screen may use. It knows nothing of storage or network.
 * @property {Briefing} interview
 * @property {import("./wording.js").Words} words
 * @property {import("./log/replay.js").Replay} replay To read, never to change.
 * @property {number} number The step's place in the plan.
 * @property {(action: Action) => void} act Record an action; `update` follows once it is saved.
 * @property {(text: string) => void} announce Tell a screen reader.
 * @property {() => void} redraw Call after a change of screen that records nothing.
 * @property {string} typed What was last given to `keepTyped` on this step, or "".
 * @property {(value: string) => void} keepTyped Keep an unconfirmed answer through a pause.
 *
 * @typedef {object} Screen
 * @property {HTMLElement} element Holds one h1.
 * @property {() => string} script The standard words for an interviewer to read out.
 * @property {() => void} [update] Draw the step's work as the replay now has it.
 * @property {() => void} [layout] Measure and arrange, once on the page and after each resize.
 */

export {};
