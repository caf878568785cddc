"""The target, a new quota's variables, and its cells."""

import re
from typing import Any

from django import forms
from pydantic import ValidationError

from elicitation.errors import InputError, explain
from elicitation.fieldwork.forms.fields import NumberField
from elicitation.fieldwork.population import Amount
from elicitation.fieldwork.quotas import Questions, QuotaRule, Variable
from elicitation.studies.actions import MAX_TARGET
from elicitation.tables.numbers import Number

_A_YEAR = 365 * 24 * 60


class TargetForm(forms.Form):
    target = NumberField(
        Number(1, MAX_TARGET, whole=True),
        required=False,
        label="Overall target",
        help_text="The number of complete interviews wanted. Leave it empty for no limit.",
    )
    idle_minutes = NumberField(
        Number(1, _A_YEAR, whole=True),
        label="Minutes for which an idle place is held",
        help_text="After this long with no answer, the place is offered to others. "
        "Someone who comes back can still finish.",
    )


class NewQuotaForm(forms.Form):
    def __init__(self, questions: Questions, *args: Any) -> None:
        super().__init__(*args)
        self.questions = questions
        self.fields["questions"] = forms.MultipleChoiceField(
            label="Screening questions",
            help_text="Tick one for a quota of its own, or several to cross them.",
            choices=[(name, question.text) for name, question in questions.items()],
            widget=forms.CheckboxSelectMultiple,
        )
        for name, question in questions.items():
            if question.type == "number":
                self.fields[f"starts-{name}"] = forms.CharField(
                    label=f"Where the bands of {name.replace('_', ' ')} begin",
                    help_text="30, 45, 65 makes under 30, 30 to 44, 45 to 64, and 65 and over.",
                    required=False,
                    max_length=500,
                )

    def clean(self) -> None:
        if self.errors:
            return
        chosen = [x for name, x in self.questions.items() if name in self.cleaned_data["questions"]]
        try:
            variables = [Variable.of(question, self._starts(question.name)) for question in chosen]
            self.rule = QuotaRule(variables=tuple(variables))
        except ValidationError as error:
            self.add_error(None, explain(error))
        except InputError as error:
            self.add_error(None, str(error))

    def _starts(self, name: str) -> list[int]:
        typed = re.split(r"[\s,;]+", self.cleaned_data.get(f"starts-{name}", ""))
        return [int(Number(-1e12, 1e12, whole=True)(text)) for text in typed if text]


class CellsForm(forms.Form):
    basis = forms.ChoiceField(
        label="The numbers below are",
        choices=(
            ("shares", "Percentages of the population, which divide the overall target"),
            ("counts", "Counts of complete interviews"),
        ),
        widget=forms.RadioSelect,
    )
    enforced = forms.BooleanField(
        label="Turn people away once their cell is full",
        help_text="Otherwise it only compares the sample with the population, and weights it.",
        required=False,
    )

    def __init__(self, rule: QuotaRule, data: Any = None) -> None:
        # Boxes go by place, so a cell that is added while the page is open would shift them.
        self.layout = str([(each.codes, each.groups) for each in rule.variables])
        self.shifted = bool(data) and data.get("layout", self.layout) != self.layout
        data = None if self.shifted else data
        super().__init__(data, initial={"basis": rule.basis, "enforced": rule.enforced})
        self.rule = rule
        counts = bool(data) and data.get("basis") == "counts"
        parser = Number(0, MAX_TARGET, whole=True) if counts else Amount(0, 100)
        self._names = [f"cell-{i}" for i in range(rule.size)]
        amounts = rule.amounts or (None,) * rule.size
        for name, label, amount in zip(self._names, rule.labels, amounts, strict=True):
            shown = "" if amount is None else f"{amount:.6f}".rstrip("0").rstrip(".")
            self.fields[name] = NumberField(parser, label=label, required=False, initial=shown)

    @property
    def cells(self) -> list[forms.BoundField]:
        return [self[name] for name in self._names]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        amounts = tuple(given[name] for name in self._names)
        total = sum(amount or 0 for amount in amounts)
        typed = any(amount is not None for amount in amounts)
        # Published shares are rounded, and some are proportions.
        whole = abs(total - 100) <= 2 or abs(total - 1) <= 0.02
        if given["basis"] == "shares" and typed and not whole:
            self.add_error(None, f"The percentages add up to {total:g}, not to 100.")
        elif given["basis"] == "shares" and typed and total < 2:
            amounts = tuple(None if x is None else round(100 * x, 6) for x in amounts)
        changes = {"basis": given["basis"], "enforced": given["enforced"], "amounts": amounts}
        self.rule = self.rule.model_copy(update=changes)
