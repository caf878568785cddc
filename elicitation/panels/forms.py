"""Typing in a paper sheet."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.forms.boundfield import BoundField

from elicitation.errors import InputError
from elicitation.panels.models import Seat
from elicitation.panels.queries.calls import DiscussedCard, discussed_cards, is_asked_on_paper
from elicitation.panels.queries.printing import fits_on_paper, steps_of_sitting
from elicitation.panels.queries.sheets import Slot, describe, endings, is_typed
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.question import Answer, Question
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.replay import Replay
from elicitation.studies.queries import published


class _Number(forms.FloatField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)

    def prepare_value(self, value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value


class _Questions(forms.Form):
    """A field for the question at each of these steps that has one."""

    def __init__(
        self, data: Mapping[str, Any] | None, replay: Replay, steps: Iterable[int], must: bool
    ) -> None:
        super().__init__(data, label_suffix="")
        self.asked: dict[int, Question] = {}
        for number in steps:
            step = replay.plan.steps[number]
            if isinstance(step, QuestionStep):
                question = self.asked[number] = step.question
                common: dict[str, Any] = {"label": question.text}
                common["required"] = must and not question.may_decline
                field: forms.Field = _Number(**common)
                if question.options:
                    options = [("", "No answer"), *question.choices.items()]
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


class SheetLine(NamedTuple):
    card: str
    step: SearchStep
    cells: list[BoundField | None]
    """None where they answered on their own device, which is not for the facilitator to see."""


def _room_asked(seat: Seat, sitting: int, cards: list[DiscussedCard]) -> forms.BooleanField:
    explanation = (
        "While this is ticked, an empty second box counts as “Kept”, and is in the card's t-test. "
        "It is one choice for all the sheets of this sitting, and stays as you save it. "
        "Leave it unticked if the discussions are still to come, or were skipped."
    )
    if excepted := [x.code for x in cards if x.stop in seat.panel.not_asked and not x.asked]:
        explanation += (
            f" Marked on the console as not asked, and so left out: {', '.join(excepted)}."
        )
    return forms.BooleanField(
        label="The room was asked to keep or revise every discussed card that is answered on paper",
        help_text=explanation,
        required=False,
        initial=is_asked_on_paper(seat, sitting),
        show_hidden_initial=True,
    )


class SheetForm(_Questions):
    """One seat's answers in one sitting. Only what is changed on the page is entered."""

    def __init__(
        self, data: Mapping[str, Any] | None, seat: Seat, replay: Replay, sitting: int
    ) -> None:
        steps, work = steps_of_sitting(replay.plan, sitting), replay.work
        open_to_paper = (n for n in steps if not work[n].done or is_typed(seat, work[n]))
        super().__init__(data, replay, open_to_paper, must=False)
        self.replay = replay
        self.overtaken: list[str] = []
        """What was typed in for steps that the seat's device has answered since the page opened."""
        self.slots: dict[str, Slot] = {}
        self.lines: list[SheetLine] = []
        cards = [card for card in discussed_cards(seat.panel) if card.sitting == sitting]
        self.called = {(x.step.section, x.step.state) for x in cards if x.asked}
        codes = published(seat.panel.version_id).card_codes
        for number in steps:
            step = replay.plan.steps[number]
            if isinstance(step, SearchStep) and fits_on_paper(step):
                card = codes.get(step.state, step.state)
                slots = [Slot(number, final) for final in (False, True)[: 1 + step.discussed]]
                cells = [self._cell(step, slot, card) for slot in slots]
                self.lines.append(SheetLine(card, step, cells))
            elif number in self.asked:
                field = self.fields[f"question-{number}"]
                field.initial, field.show_hidden_initial = work[number].answer, True
            elif isinstance(step, QuestionStep):
                typed, answer = self.data.get(f"question-{number}", ""), work[number].answer
                stored = f"{answer:g}" if isinstance(answer, float) else str(answer)
                if typed and typed.strip() != stored:
                    self.overtaken.append(f"“{step.question.text}”")
        by_sheets = seat.panel.calls_to_revise.filter(from_sheets=True).exists()
        if cards and (by_sheets or not all(card.asked for card in cards)):
            self.fields["room_asked"] = _room_asked(seat, sitting, cards)

    def _cell(self, step: SearchStep, slot: Slot, card: str) -> BoundField | None:
        name = f"{'final' if slot.final else 'first'}-{slot.step}"
        label = f"Card {card}, {'after the discussion' if slot.final else 'first answer'}"
        if (given := slot.given(self.replay)) and not given.on_paper:
            if self.data.get(name):
                self.overtaken.append(label)
            return None
        found = endings(self.replay.tables[step.table])
        means_kept = slot.final and (step.section, step.state) in self.called
        self.slots[name] = slot
        self.fields[name] = forms.ChoiceField(
            choices=[
                ("", "– (kept)" if means_kept else "–"),
                *((ending, describe(outcome, step)) for outcome, ending in found.items()),
            ],
            required=False,
            initial=slot.entered(self.replay),
            # A page left open must not put back a value that has been corrected since.
            show_hidden_initial=True,
            widget=forms.Select(attrs={"aria-label": label}),
        )
        return self[name]

    def _is_changed(self, name: str) -> bool:
        """A field that was not sent is not a field that was emptied."""
        return name in self.data and name in self.changed_data and name in self.cleaned_data

    @property
    def room_asked(self) -> bool | None:
        """None if the tick was left as the page showed it."""
        return self.cleaned_data["room_asked"] if "room_asked" in self.changed_data else None

    @property
    def searches(self) -> dict[Slot, str | None]:
        changed = filter(self._is_changed, self.slots)
        return {self.slots[name]: self.cleaned_data[name] or None for name in changed}

    @property
    def answers(self) -> dict[int, Answer]:
        return {n: x for n, x in super().answers.items() if self._is_changed(f"question-{n}")}

    def clean(self) -> None:
        super().clean()
        changed = self.searches

        def is_filled(slot: Slot) -> bool:
            return bool(changed.get(slot, slot.given(self.replay)))

        for name, slot in self.slots.items():
            if not slot.final and not is_filled(slot) and is_filled(Slot(slot.step, True)):
                self.add_error(name, "An answer after the discussion needs a first answer.")
