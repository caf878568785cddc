"""Dealing one person's plan from a protocol."""

from collections import Counter
from collections.abc import Mapping
from random import Random
from typing import Any

from elicitation.protocols import sections as kinds
from elicitation.protocols.checks import state_code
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
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.states import Dealer
from elicitation.protocols.tables import search_name, second_stage_name, years_in
from elicitation.systems.system import DEAD


def deal(
    protocol: Protocol, *, seed: int, guided: bool, tally: Mapping[str, int] | None = None
) -> Plan:
    """The same seed and tally give the same plan, and the same tasks in either mode."""
    random = Random(seed)
    planner = _Planner(protocol, Dealer(random, Counter(tally or {})))
    for section in protocol.sections:
        if section.kind != "assessment" and not (guided and section.kind == "comprehension"):
            planner.add(section)
    planner.steps.append(PageStep(kind="closing", section=""))
    for section in protocol.sections:
        if section.kind == "assessment" and guided:
            planner.add(section)
    return Plan(
        steps=tuple(planner.steps),
        offer_side=random.choice(("left", "right")),
        dealt=tuple(planner.dealer.dealt),
    )


def with_second_sitting(plan: Plan) -> Plan:
    """The plan, then its discussed steps again as a retest. Earlier steps keep their numbers."""
    again = [
        step.model_copy(update={"occasion": "retest", "section": f"{step.section}:retest"})
        for step in plan.steps
        if isinstance(step, SearchStep) and step.discussed
    ]
    steps = (*plan.steps, *again, PageStep(kind="closing", section=""))
    return plan.model_copy(update={"steps": steps, "recalled_at": len(plan.steps)})


class _Planner:
    def __init__(self, protocol: Protocol, dealer: Dealer) -> None:
        self.protocol = protocol
        self.system = protocol.system
        self.dealer = dealer
        self.steps: list[Step] = []

    def add(self, section: kinds.Section) -> None:
        origin: dict[str, Any] = {"section": section.id, "script": section.script}
        origin["group"] = kinds.is_group(section)
        if kinds.is_discussed(section):
            origin["discussed"] = True
        match section:
            case kinds.Page():
                page = section.model_dump(include={"kind", "title", "text", "figure"})
                self.steps.append(PageStep(**origin, **page))
            case kinds.Questions():
                origin["kind"] = "question" if section.kind == "questions" else "assessment"
                self.steps += [
                    QuestionStep(**origin, question=q.for_plan()) for q in section.questions
                ]
            case kinds.Screening():
                self.steps += [
                    ScreeningStep(**origin, kind="screening", question=q.for_plan())
                    for q in section.questions
                ]
                self.steps.append(PageStep(kind="admission", section=section.id))
            case kinds.Comprehension():
                self.steps += [
                    ComprehensionStep(**origin, kind="comprehension", question=q.for_plan())
                    for q in section.questions
                ]
            case kinds.Review():
                self.steps.append(ReviewStep(**origin, kind="review", of=self._from(section.of)))
            case kinds.Retest():
                for name in section.of:
                    repeated = self.steps[self.dealer.random.choice(self._from(name))]
                    changes = {"section": section.id, "occasion": "retest", "group": False}
                    if isinstance(repeated, SearchStep):
                        changes["discussed"] = False
                    self.steps.append(repeated.model_copy(update=changes))
            case _:
                example = isinstance(section, kinds.TradeOff) and section.example
                origin["occasion"] = "practice" if section.practice or example else "first"
                self._add_task(section, origin | {"years": self.protocol.years_of(section)})

    def _add_task(self, section: kinds.Task, common: dict[str, Any]) -> None:
        best = self.system.code(self.system.full_health)
        match section:
            case kinds.LevelThermometer():
                for j in section.attributes or range(1, len(self.system.attributes) + 1):
                    levels = self._shuffled([str(i + 1) for i in range(self.system.counts[j - 1])])
                    self.steps.append(
                        CardsStep(**common, kind="thermometer", attribute=j, cards=levels)
                    )
            case kinds.Cards(kind="ranking"):
                cards = self._shuffled([*self._hand(section), best, DEAD], section.states.shuffle)
                self.steps.append(CardsStep(**common, kind="ranking", cards=cards))
            case kinds.Cards():
                cards = self._shuffled([*self._hand(section), DEAD], section.states.shuffle)
                self.steps.append(CardsStep(**common, kind="thermometer", cards=cards, top=best))
            case kinds.Horizon():
                common |= {"table": section.id, "search": "ping-pong", "state": best}
                self.steps.append(SearchStep(**common, kind="horizon", lifetime=section.lifetime))
            case kinds.TradeOff():
                self._add_trade_offs(section, common | {"table": section.id})
            case kinds.GambleTask():
                self._add_gambles(section, common | {"table": section.id, "search": section.search})

    def _add_trade_offs(self, section: kinds.TradeOff, common: dict[str, Any]) -> None:
        search = search_name(section)
        common |= {"search": search, "form": section.form, "example": section.example}
        for number, state in enumerate(self._hand(section)):
            worse = section.example and search == "composite" and number == 1
            self.steps.append(
                SearchStep(**common, kind="trade-off", state=state, opens_worse=worse)
            )

    def _add_gambles(self, section: kinds.GambleTask, common: dict[str, Any]) -> None:
        hand = self._hand(section)
        match section:
            case kinds.Gamble():
                opener = self._from(section.opened_by)[0] if section.opened_by else None
                for state in hand:
                    self.steps.append(
                        SearchStep(**common, kind="gamble", state=state, opened_by=opener)
                    )
            case kinds.HealthyYears():
                for state in hand:
                    years = years_in(state, section, self.protocol)
                    first = common | {"state": state, "years": years}
                    second = first | {"table": second_stage_name(years), "search": "ping-pong"}
                    self.steps += [
                        SearchStep(**first, kind="gamble"),
                        SearchStep(**second, kind="hye", after=len(self.steps)),
                    ]
            case kinds.Temporary():
                common |= {"kind": "temporary", "followed_by": section.followed_by}
                anchor = state_code(section.anchor, self.system)
                if section.against_death:
                    self.steps.append(SearchStep(**common, state=anchor))
                    common["anchor_step"] = len(self.steps) - 1
                self.steps += [SearchStep(**common, state=state, anchor=anchor) for state in hand]

    def _hand(self, section: kinds.StateTask) -> list[str]:
        states = section.states
        if kinds.is_discussed(section):
            # A room discusses one state at a time, so everyone takes them as they are listed.
            states = states.model_copy(update={"shuffle": False})
        hand = self.dealer.deal(section.id, states)
        return list(dict.fromkeys(state_code(state, self.system) for state in hand))

    def _shuffled(self, cards: list[str], shuffle: bool = True) -> tuple[str, ...]:
        return tuple(self.dealer.random.sample(cards, len(cards)) if shuffle else cards)

    def _from(self, section: str) -> tuple[int, ...]:
        return tuple(n for n, step in enumerate(self.steps) if step.section == section)
