"""A planned analysis, with the same fields as an analysis of a running study."""

from django import forms
from django.http import HttpRequest

from designer.drafting.documents import Document, analysis_in
from designer.forms.base import DraftForm
from elicitation.errors import InputError
from scoring.methods.registry import find_model
from scoring.results.forms import AnalysisForm


class PlannedAnalysisForm(DraftForm):
    def __init__(
        self, request: HttpRequest, document: Document, model: str, key: str | None
    ) -> None:
        """Without a key, it adds an analysis."""
        self.chosen, self.key = find_model(model), key
        super().__init__(request, document)
        planned = self.part(document) or {"name": self.chosen.title, "options": {}}
        known = {option.name: option for option in self.chosen.options}
        options = {}
        for name, value in planned["options"].items():
            spelt = name.strip().casefold().replace("_", "-")
            try:
                options[spelt] = known[spelt].check(value)
            except (InputError, KeyError):
                options[spelt] = value
        self.settings = AnalysisForm(self.sent, model=model, name=planned["name"], options=options)

    def clean(self) -> None:
        if not self.settings.is_valid():
            raise forms.ValidationError("Not saved. Correct what is marked below.")
        self.what = f"Planned analysis {self.settings.cleaned_data['name']}"

    def part(self, document: Document) -> Document | None:
        return analysis_in(document, self.key) if self.key else None

    def apply(self, document: Document) -> None:
        planned, name = self.part(document), self.settings.cleaned_data["name"]
        if any(each["name"] == name and each is not planned for each in document["analyses"]):
            raise InputError(f"Another analysis is called '{name}'.")
        usual = self.chosen.defaults
        options = {key: v for key, v in self.settings.options.items() if v != usual[key]}
        values = {"name": name, "model": self.chosen.name, "options": options}
        if planned:
            planned |= values
        else:
            document["analyses"].append(values)
