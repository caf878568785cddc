"""Putting a log into words, step by step, for staff to read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from elicitation.procedures.table import Node
from elicitation.protocols.derivation import Derived, derive
from elicitation.protocols.events import Event
from elicitation.protocols.pacing import PAPER_EVENTS
from elicitation.protocols.plan import AnyQuestionStep, CardsStep, SearchStep, Step
from elicitation.protocols.replay import Replay
from elicitation.systems.system import System

_TITLES = {
    "gamble": "Standard gamble",
    "trade-off": "Time trade-off",
    "hye": "Healthy-years equivalent",
    "temporary": "Temporary state",
    "horizon": "Horizon",
    "closing": "Finish",
}
_PLAIN = {
    "confirm": "Went on",
    "undo": "Undo",
    "redo": "Chose to redo this task",
    "keep": "Kept the answer after a notice",
    "pause": "Paused",
    "resume": "Resumed",
    "go": "Followed the panel here",
    "stand": "Kept the answer after the discussion",
    "revise": "Chose to answer again after the discussion",
}
_MERGED = {
    "go": "Went on from here, once answers that came separately were added",
    "redo": "Cleared, to make way for answers that came separately",
}


@dataclass
class TrailEntry:
    shown: str
    response: str
    elapsed_ms: int
    """Since the event before."""
    withdrawn: bool = False
    """Undone, replaced by a redo, or cleared."""
    merged: bool = False
    """It came from a device that was out of touch while the seat went on elsewhere."""


@dataclass
class StepTrail:
    title: str
    step: Step
    entries: list[TrailEntry] = field(default_factory=list)
    valuations: tuple[Derived, ...] = ()
    elapsed_ms: int = 0

    @property
    def has_merged(self) -> bool:
        return any(
            entry.merged and entry.response not in _MERGED.values() for entry in self.entries
        )

    @property
    def best_first(self) -> list[Derived]:
        ranked = self.step.kind == "ranking"
        return sorted(self.valuations, key=lambda each: each.value, reverse=not ranked)

    @property
    def above_level_1(self) -> list[int]:
        """The levels that were rated better than having no problem."""
        readings = {each.level: each.value for each in self.valuations}
        return sorted(x for x, value in readings.items() if value > readings.get(1, value))


def trail(replay: Replay, log: Sequence[Event], system: System) -> list[StepTrail]:
    """Feed the log to a fresh replay, and describe each step that it touched."""
    trails = [StepTrail(_title(step, system), step) for step in replay.plan.steps]
    standing: list[tuple[Event, TrailEntry]] = []
    for event in log:
        waited = 0 if event.type == "resume" else event.elapsed_ms - replay.elapsed_ms
        replay.apply(event)
        merged = event.is_merged and event.type not in PAPER_EVENTS
        entry = TrailEntry(*_describe(replay, event, system), waited, merged=merged)
        if event.type == "undo":
            standing.pop()[1].withdrawn = True
            continue
        trails[event.step].entries.append(entry)
        if event.type not in ("keep", "pause", "resume", "go"):
            standing.append((event, entry))
    redone: set[int] = set()
    cleared: set[tuple[int, bool]] = set()
    for event, entry in reversed(standing):
        step = replay.plan.steps[event.step]
        slot = (event.step, event.answer is True)
        if event.type == "redo":
            redone.add(event.step)
        elif event.type == "clear":
            cleared.add(slot)
        elif slot in cleared:
            entry.withdrawn = True
        else:
            entry.withdrawn = not redone.isdisjoint({event.step, getattr(step, "after", None)})
    for number, valuations in derive(replay).items():
        trails[number].valuations = valuations
    for number, elapsed in replay.step_ms.items():
        trails[number].elapsed_ms = elapsed
    return [each for each in trails if each.entries or each.valuations]


def describe_branch(
    replay: Replay, events: Sequence[Event], system: System
) -> list[tuple[int, str, str, str]]:
    """Each event's number, step, offer and response. Nothing has checked that they are legal."""
    described = []
    for event in events:
        try:
            title = _title(replay.plan.steps[event.step], system)
            described.append((event.seq, title, *_describe(replay, event, system)))
        except (LookupError, ValueError):
            described.append((event.seq, f"Step {event.step}", "Not in this plan", event.type))
    return described


def _title(step: Step, system: System) -> str:
    kind = _TITLES.get(step.kind, step.kind.capitalize())
    if isinstance(step, SearchStep) and step.kind != "horizon":
        return f"{kind}: {step.state}"
    if isinstance(step, CardsStep):
        subject = system.attributes[step.attribute - 1].name if step.attribute else "whole states"
        return f"{kind}: {subject}"
    return kind


def _describe(replay: Replay, event: Event, system: System) -> tuple[str, str]:
    step = replay.plan.steps[event.step]
    match event.type, step:
        case "choose", SearchStep():
            node = replay.tables[step.table].nodes[event.offer or 0]
            varied, fixed = _options(step, node)
            chosen = {"accept": varied, "refuse": fixed, "same": "about the same"}
            shown = f"{varied}, or {fixed}{' (asked again)' if node.again else ''}"
            return _sentence(shown), _sentence(chosen[event.choice or ""])
        case "enter", SearchStep():
            node = replay.tables[step.table].nodes[event.offer or 0]
            value = getattr(node.next[event.choice or "same"], "value", 0)
            which = "Answer after the discussion" if event.answer else "Answer"
            return f"{which}, entered from paper", f"Utility {value:g}"
        case "enter", _ if isinstance(step, AnyQuestionStep):
            return f"{step.question.text} (from paper)", step.question.wording_of(event.answer)
        case "clear", _:
            return "Answer after the discussion" if event.answer else "Answer", "Entry cleared"
        case "place", CardsStep():
            card = _sentence(event.card or "")
            if step.attribute:
                card = (
                    f"Level {card}: {system.attributes[step.attribute - 1].levels[int(card) - 1]}"
                )
            return card, f"Put at {event.position:g}" if step.kind == "thermometer" else "Moved"
        case "answer", _ if isinstance(step, AnyQuestionStep):
            return step.question.text, step.question.wording_of(event.answer)
        case "answer", _:
            return "Take part?", "Yes" if event.answer else "No"
        case "flag", _:
            return event.card or "", "Flagged as misplaced" if event.answer else "Flag removed"
    return "", (_PLAIN | _MERGED if event.is_merged else _PLAIN)[event.type]


def _options(step: SearchStep, node: Node) -> tuple[str, str]:
    """The option that varies, and the one that stays put."""
    chance, healthy = f"{node.amount:g}%", _years(node.amount, "healthy ")
    if step.kind == "hye":
        return healthy, "the gamble"
    if step.kind == "horizon":
        life = _years(step.lifetime or step.years, "healthy ")
        certain = f"{_years(step.years, 'healthy ')} for certain"
        return f"{chance} chance of {life}, else death", certain
    if step.kind != "trade-off":
        if node.half == "worse":
            return f"{chance} full health, else the state", "certain death"
        return f"{chance} full health, else {step.anchor or 'death'}", "the state for certain"
    if node.half == "better":
        return healthy, f"{_years(step.years)} in the state"
    if step.form == "composite":
        return healthy, f"{_years(step.years, 'healthy ')} then {step.years:g} in the state"
    rest = step.years - node.amount
    if step.form == "mvh":
        return f"{_years(rest)} in the state then {node.amount:g} healthy", "death"
    return f"{healthy} then {rest:g} in the state", "death"


def _years(count: float, kind: str = "") -> str:
    return f"{count:g} {kind}year{'' if count == 1 else 's'}"


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
