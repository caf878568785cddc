"""Replaying an event log against its plan. Only this result counts, never the device's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Literal

from elicitation.errors import InputError
from elicitation.procedures import hye, thermometer
from elicitation.procedures.table import Outcome, SearchTable
from elicitation.protocols import pacing
from elicitation.protocols.events import Event
from elicitation.protocols.plan import (
    CardsStep,
    ComprehensionStep,
    PageStep,
    Plan,
    QuestionStep,
    ReviewStep,
    ScreeningStep,
    SearchStep,
    Step,
)
from elicitation.protocols.step_state import StepState
from elicitation.systems.system import DEAD

Status = Literal["in-progress", "complete", "declined"]


_UNTOUCHED = StepState()


class Replay:
    def __init__(
        self, plan: Plan, tables: Mapping[str, SearchTable], log: Iterable[Event] = ()
    ) -> None:
        self.plan = plan
        self.tables = tables
        self.work = [_UNTOUCHED] * len(plan.steps)
        self.current = 0
        """The first step that is left to do, or one past the last."""
        self.status: Status = "in-progress"
        self.paused = False
        self.paced = False
        """Whether the person has followed a panel's facilitator to some step."""
        self.elapsed_ms = 0
        self.step_ms: Counter[int] = Counter()
        """Time spent on each step, undone work included."""
        self._undo: list[dict[int, StepState]] = []
        for event in log:
            self.apply(event)

    @property
    def ended(self) -> bool:
        """An interview that was called back stays complete while its second sitting goes on."""
        return self.status == "declined" or self.current == len(self.work)

    def apply(self, event: Event) -> None:
        """Take the next event, or raise InputError and change nothing."""
        if self.ended and not event.is_merged:
            raise InputError("The interview has ended.")
        if event.elapsed_ms < self.elapsed_ms:
            raise InputError(
                f"Time ran backwards, from {self.elapsed_ms} to {event.elapsed_ms} ms."
            )
        timed_step = self._take_merged(event) if event.is_merged else self._take(event)
        if event.type != "resume":
            self.step_ms[timed_step] += event.elapsed_ms - self.elapsed_ms
        self.elapsed_ms = event.elapsed_ms

    def offer(self, number: int) -> int:
        """The offer that a search has reached, or else the one that it opens with."""
        step, reached = self.plan.steps[number], self.work[number].offer
        assert isinstance(step, SearchStep)
        if reached is not None:
            return reached
        # A panel can move on from a thermometer or a ranking before either card is placed.
        placed = {} if step.opened_by is None else self.work[step.opened_by].placed
        below_dead = step.state in placed and DEAD in placed and placed[step.state] < placed[DEAD]
        return (self.tables[step.table].start_worse or 0) if step.opens_worse or below_dead else 0

    def outcome(self, number: int) -> Outcome | None:
        """A search's result, also where an earlier answer settled it unasked."""
        step = self.plan.steps[number]
        if isinstance(step, SearchStep) and step.after is not None:
            first_stage = self.work[step.after].outcome
            if first_stage and (settled := hye.settled_by(first_stage, step.years)):
                return settled
        return self.work[number].outcome

    def last_outcome(self, number: int) -> Outcome | None:
        """The result that counts, which is the first while its revision is unfinished."""
        first = self.work[number].first
        return self.outcome(number) or (first.outcome if first else None)

    def is_settled(self, number: int) -> bool:
        return self.work[number].done or self.outcome(number) is not None

    def cleared_by_redo(self, number: int) -> list[int]:
        """The step, and any second stage that holds its answer."""
        steps = enumerate(self.plan.steps)
        return [number, *(n for n, x in steps if isinstance(x, SearchStep) and x.after == number)]

    def _take(self, event: Event) -> int:
        """Gives the step that the time before the event was spent on."""
        if self.paused != (event.type == "resume") and event.type != "enter":
            raise InputError(f"The interview is {'' if self.paused else 'not '}paused.")
        on_screen = self.current
        if event.type in ("redo", "keep"):
            self._revisit(event)
        elif event.type in pacing.EVENTS:
            self._follow_panel(event)
            on_screen = on_screen if event.type == "go" else event.step
        elif event.step != on_screen:
            raise InputError(f"The interview is at step {on_screen}, not step {event.step}.")
        elif event.type in ("pause", "resume"):
            self.paused = not self.paused
        elif event.type == "undo":
            if not self._undo:
                raise InputError("There is nothing to undo.")
            self._set(self._undo.pop())
        else:
            self._undo.append(self._set({on_screen: self._answer(event)}))
            # A place was given, or the right answer shown, on the strength of what was said.
            if self.plan.steps[on_screen].kind in ("admission", "comprehension"):
                self._undo.clear()
            if self._may_be_shown(on_screen) and self.work[on_screen].first is None:
                self._undo.clear()
        return on_screen

    def _take_merged(self, event: Event) -> int:
        """It was in turn in its own branch, so here it need only fit its step."""
        pacing.check_moment(self.plan, self.work, event)
        if event.type == "go":
            self._go(event.step)
        elif event.type == "redo":
            self._redo(event.step)
        elif event.type in pacing.EVENTS:
            self._follow_panel(event)
        else:
            self._undo.append(self._set({event.step: self._answer(event)}))
        return event.step

    def _set(
        self, changes: dict[int, StepState], *, may_go_back: bool = True
    ) -> dict[int, StepState]:
        """Change some steps' work, move to what is left, and return what would undo it."""
        before = {number: self.work[number] for number in changes}
        for number, work in changes.items():
            self.work[number] = work
        at = min(changes)
        if self.plan.steps[at].kind == "consent" and self.work[at].answer is False:
            self.status = "declined"
            return before
        at = min(at, self.current) if may_go_back else self.current
        while at < len(self.work) and self.is_settled(at):
            at += 1
        self.current = at
        recalled_at = self.plan.recalled_at
        if at == len(self.work) or (recalled_at and self.work[recalled_at - 1].done):
            self.status = "complete"
        return before

    def _may_be_shown(self, number: int) -> bool:
        """A first answer that the room may have seen can be revised, but never taken back."""
        return (
            self.paced and pacing.is_discussed(self.plan.steps[number]) and self.work[number].done
        )

    def _follow_panel(self, event: Event) -> None:
        pacing.check_moment(self.plan, self.work, event)
        number = event.step
        step, work = self.plan.steps[number], self.work[number]
        if event.type == "go":
            if self.is_settled(number):
                raise InputError(f"Step {number} is finished.")
            self._go(number)
        elif event.type in pacing.PAPER_EVENTS:
            if number < self.plan.entry:
                raise InputError("Consent and screening cannot be changed from paper.")
            if event.type == "enter":
                work = pacing.entered(step, work, self.tables, event)
            else:
                work = pacing.cleared(step, work, event)
            # What a facilitator types neither takes the person back nor reopens their interview.
            self._set({number: work}, may_go_back=not event.is_merged)
            self._undo.clear()
        else:
            self._undo.append(self._set({number: pacing.reconsidered(step, work, event)}))

    def _go(self, number: int) -> None:
        self.current, self.paced = number, True
        self._undo.clear()

    def _revisit(self, event: Event) -> None:
        steps = self.plan.steps
        if not (
            event.step < len(steps)
            and isinstance(steps[event.step], CardsStep | SearchStep)
            and self.work[event.step].done
        ):
            raise InputError(f"Step {event.step} is not a finished task.")
        if event.type == "redo":
            if self._may_be_shown(event.step):
                raise InputError("An answer that was given in a panel can only be revised.")
            self._redo(event.step)

    def _redo(self, number: int) -> None:
        self._undo.append(self._set(dict.fromkeys(self.cleared_by_redo(number), _UNTOUCHED)))

    def _answer(self, event: Event) -> StepState:
        step, work = self.plan.steps[event.step], self.work[event.step]
        match step, event.type:
            case SearchStep(), "choose":
                return self._choose(step, work, event)
            case CardsStep(), "place":
                return _place(step, work, event)
            case CardsStep(), "confirm":
                return _confirm_cards(step, work)
            case ReviewStep(), "flag":
                return _flag([self.plan.steps[number] for number in step.of], work, event)
            case QuestionStep() | ScreeningStep() | ComprehensionStep(), "answer" if not isinstance(
                event.answer, bool
            ):
                step.question.check(event.answer)
                return StepState(done=True, answer=event.answer)
            case PageStep(kind="consent"), "answer" if isinstance(event.answer, bool):
                return StepState(done=True, answer=event.answer)
            case PageStep(kind="instructions" | "admission" | "closing") | ReviewStep(), "confirm":
                return work._replace(done=True)
        raise InputError(f"This '{event.type}' event does not fit a {step.kind} step.")

    def _choose(self, step: SearchStep, work: StepState, event: Event) -> StepState:
        table, offer = self.tables[step.table], self.offer(event.step)
        if event.is_merged and work.offer is None and event.offer in (0, table.start_worse):
            # The branch may have had another thermometer behind it, and so another opening.
            offer = event.offer or 0
        if event.offer != offer or event.choice is None:
            raise InputError(f"The choice answers offer {event.offer}, but offer {offer} is open.")
        target = table.nodes[offer].next[event.choice]
        if isinstance(target, int):
            return StepState(offer=target, choices=work.choices + 1, first=work.first)
        return work._replace(done=True, offer=offer, choices=work.choices + 1, outcome=target)


def _place(step: CardsStep, work: StepState, event: Event) -> StepState:
    if event.card is None or event.position is None or event.card not in step.cards:
        raise InputError(f"This step has no card '{event.card}' to place.")
    if step.kind == "thermometer":
        thermometer.check_reading(event.position)
    return StepState(placed={**work.placed, event.card: event.position})


def _confirm_cards(step: CardsStep, work: StepState) -> StepState:
    if missing := [card for card in step.cards if card not in work.placed]:
        raise InputError(f"Card {missing[0]} has not been placed.")
    if step.kind == "thermometer":
        thermometer.check_ends(work.placed.values(), top_is_fixed=step.top is not None)
    return work._replace(done=True)


def _flag(reviewed: list[Step], work: StepState, event: Event) -> StepState:
    cards = {step.state for step in reviewed if isinstance(step, SearchStep)}
    if event.card is None or event.card not in cards or not isinstance(event.answer, bool):
        raise InputError("A flag needs one of the review's states, and true or false.")
    card = {event.card}
    return StepState(flagged=work.flagged | card if event.answer else work.flagged - card)
