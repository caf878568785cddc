"""Typing in a paper sheet."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.forms.boundfield import BoundField

from elicitation.errors import InputError
from elicitation.panels.queries.printing import fits_on_paper
from elicitation.panels.queries.sheets import Slot, describe, endings
from elicitation.procedures.question import Answer, Question
from elicitation.protocols.plan import AnyQuestionStep, SearchStep
from elicitation.protocols.replay import Replay


class _Number(forms.FloatField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


class _Questions(forms.Form):
    """A field for each of these steps' questions that has no answer yet."""

    def __init__(
        self, data: Mapping[str, Any] | None, replay: Replay, steps: Iterable[int], must: bool
    ) -> None:
        super().__init__(data, label_suffix="")
        self.asked: dict[int, Question] = {}
        for number in steps:
            step = replay.plan.steps[number]
            if isinstance(step, AnyQuestionStep) and not replay.work[number].done:
                question = self.asked[number] = step.question
                common: dict[str, Any] = {"label": question.text}
                common["required"] = must and not question.may_decline
                field: forms.Field = _Number(**common)
                if question.options:
                    options = [("", "No answer"), *enumerate(question.options, 1)]
                    field = forms.TypedChoiceField(choices=options, coerce=int, **common)
                elif question.type == "text":
                    field = forms.CharField(max_length=2000, **common)
                self.fields[f"question-{number}"] = field

    @property
    def questions(self) -> list[BoundField]:
        return [self[f"question-{number}"] for number in self.asked]

    @property
    def answers(self) -> dict[int, Answer]:
        given = {number: self.cleaned_data.get(f"question-{number}") for number in self.asked}
        return {number: None if answer == "" else answer for number, answer in given.items()}

    def clean(self) -> None:
        for number, answer in self.answers.items():
            try:
                if answer is not None:
                    self.asked[number].check(answer)
            except InputError as error:
                self.add_error(f"question-{number}", str(error))


class ScreeningForm(_Questions):
    consent = forms.BooleanField(label="They have read the consent text, and agreed to take part")

    def __init__(
        self, data: Mapping[str, Any] | None, replay: Replay, languages: Mapping[str, str]
    ) -> None:
        super().__init__(data, replay, range(replay.plan.entry), must=True)
        if len(languages) > 1:
            self.fields["language"] = forms.ChoiceField(
                label="Language of their booklet", choices=list(languages.items()), required=False
            )


class Line(NamedTuple):
    card: str
    step: SearchStep
    cells: list[BoundField | None]
    """None where they answered on their own device, which is not for the facilitator to see."""


class SheetForm(_Questions):
    def __init__(
        self, data: Mapping[str, Any] | None, replay: Replay, steps: range, codes: Mapping[str, str]
    ) -> None:
        super().__init__(data, replay, steps, must=False)
        self.overtaken: list[str] = []
        """What was typed in for steps that the seat's device has answered since the page opened."""
        self.slots: dict[str, Slot] = {}
        self.lines: list[Line] = []
        for number in steps:
            step = replay.plan.steps[number]
            if isinstance(step, SearchStep) and fits_on_paper(step):
                card = codes.get(step.state, step.state)
                slots = [Slot(number, final) for final in (False, True)[: 1 + step.discussed]]
                cells = [self._cell(replay, step, slot, card) for slot in slots]
                self.lines.append(Line(card, step, cells))
            elif isinstance(step, AnyQuestionStep) and number not in self.asked:
                typed, answer = self.data.get(f"question-{number}", ""), replay.work[number].answer
                # The same again is this very form, sent twice.
                stored = f"{answer:g}" if isinstance(answer, float) else str(answer)
                if typed and typed.strip() != stored:
                    self.overtaken.append(f"“{step.question.text}”")

    def _cell(self, replay: Replay, step: SearchStep, slot: Slot, card: str) -> BoundField | None:
        name = f"{'final' if slot.final else 'first'}-{slot.step}"
        label = f"Card {card}, {'after the discussion' if slot.final else 'first answer'}"
        if (given := slot.given(replay)) and not given.on_paper:
            if self.data.get(name):
                self.overtaken.append(label)
            return None
        found = endings(replay.tables[step.table])
        self.slots[name] = slot
        self.fields[name] = forms.ChoiceField(
            choices=[
                *([] if given else [("", "–")]),
                *((ending, describe(outcome, step)) for outcome, ending in found.items()),
            ],
            required=False,
            initial=slot.entered(replay),
            # A page left open must not put back a value that has been corrected since.
            show_hidden_initial=True,
            widget=forms.Select(attrs={"aria-label": label}),
        )
        return self[name]

    @property
    def searches(self) -> dict[Slot, str]:
        changed = (name for name in self.changed_data if name in self.slots)
        return {self.slots[n]: self.cleaned_data[n] for n in changed if self.cleaned_data[n]}
