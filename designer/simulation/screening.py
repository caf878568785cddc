"""Who simulated people are: their answers to the screening questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from elicitation.fieldwork.quotas import Cells, Condition, Questions, QuotaRule
from elicitation.procedures.question import Answer
from elicitation.procedures.screening.question import ScreeningQuestion


@dataclass(frozen=True)
class Crowd:
    """People who arrive as the quotas' population would."""

    quotas: Sequence[tuple[QuotaRule, Cells]] = ()
    """Each with its cells in the version that was in use when the simulation began."""
    ineligible: float = 0
    """The share who are ruled out, where a question can rule anyone out."""

    def answers(self, questions: Questions, random: Random) -> dict[str, Answer]:
        said: dict[str, Answer] = {}
        for rule, cells in self.quotas:
            if cell := _draw_cell(rule, cells, said, random):
                said |= {
                    each.question: _answer_within(questions[each.question], random, each)
                    for each in cell
                    if each.question in questions and each.question not in said
                }
        if questions and random.random() < self.ineligible:
            bars = [(name, x) for name, asked in questions.items() for x in _barring(asked)]
            said |= dict(random.sample(bars, min(1, len(bars))))
        return said


def _answer_within(question: ScreeningQuestion, random: Random, within: Condition) -> Answer:
    """Evenly among those that meet the condition or, if none does, among all that are eligible."""
    eligible = question.eligible_answers()
    return random.choice([x for x in eligible if within.holds(x)] or eligible)


def _draw_cell(
    rule: QuotaRule, cells: Cells, said: dict[str, Answer], random: Random
) -> tuple[Condition, ...]:
    if cells.unreachable:
        return ()
    unknown = 0.1 / rule.size
    possible = [
        (cell, unknown if share is None else share)
        for cell, share in zip(cells.conditions, rule.shares, strict=True)
        if share != 0 and all(x.holds(said[x.question]) for x in cell if x.question in said)
    ]
    if not possible:
        return ()
    return random.choices([cell for cell, _ in possible], [share for _, share in possible])[0]


def _barring(question: ScreeningQuestion) -> list[float]:
    """Answers that the question accepts, and that rule someone out."""
    low, high = question.eligible_from, question.eligible_to
    answers: list[float] = list(question.ineligible)
    if low is not None:
        answers.append(low - 1 if question.minimum is None else max(low - 1, question.minimum))
    if high is not None:
        answers.append(high + 1 if question.maximum is None else min(high + 1, question.maximum))
    return [answer for answer in answers if not question.admits(answer)]
