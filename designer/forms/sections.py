"""Adding a section, and editing one of any kind."""

import re
from typing import Any

from django import forms
from django.http import HttpRequest

from designer.drafting.documents import Document, follow_renaming, section_in
from designer.drafting.kinds import KINDS, MODELS, add_section
from designer.drafting.labels import label_for
from designer.drafting.state_lists import typed_states
from designer.forms import fields
from designer.forms.base import DraftForm
from designer.forms.schema import choice, described, fields_for
from elicitation.errors import InputError
from elicitation.procedures.gamble import GRIDS
from elicitation.protocols.sections import GambleTask
from elicitation.protocols.states import States
from elicitation.systems.system import System

_CARDS, _SEARCHES = ("state-thermometer", "ranking"), ("gamble", "trade-off")
_OWN = "own"


def section_name(section: Document) -> str:
    return f"{KINDS[section['kind']].title} ({section['id']})"


class NewSectionForm(DraftForm):
    kind = forms.ChoiceField(choices=[(kind, each.title) for kind, each in KINDS.items()])
    after = forms.CharField(
        label="Where",
        help_text="Usually consent comes first, then screening, and a comprehension check comes "
        "before the real tasks. Anything else ends the respondent's part.",
        required=False,
        initial="-",
    )
    explained = forms.BooleanField(
        label="Put a page of standard instructions before it",
        help_text="For a gamble, a trade-off or a thermometer of states. You can reword it.",
        required=False,
        initial=True,
    )

    def add_fields(self) -> None:
        places = [
            (section["id"], f"After {number}. {section_name(section)}")
            for number, section in enumerate(self.document["sections"], 1)
        ]
        choices = [("-", "In its usual place"), ("", "At the start"), *places]
        self.fields["after"].widget = forms.Select(choices=choices)

    def clean(self) -> None:
        self.what = f"Added a section: {self.cleaned_data.get('kind')}"

    def apply(self, document: Document) -> None:
        given = self.cleaned_data
        after = None if given["after"] == "-" else given["after"]
        self.added = add_section(document, given["kind"], after=after, explained=given["explained"])


class SectionForm(DraftForm):
    shown_when = {"own_grid": f"grid:{_OWN}"}

    def __init__(
        self, request: HttpRequest, document: Document, section: str, system: System | None
    ) -> None:
        self.section, self.system = section_in(document, section), system
        self.model, self.what = MODELS[self.section["kind"]], f"Section {section}"
        super().__init__(request, document)

    def add_fields(self) -> None:
        section, model = self.section, self.model
        self.fields |= fields_for(model, section, skip=("kind",))
        self.fields["id"].required = True
        if section["kind"] in ("consent", "assessment"):
            del self.fields["group"]
        if "states" in model.model_fields:
            self._add_states(section["states"])
        if issubclass(model, GambleTask):
            self._add_grid(section.get("grid", "chance-board"))
        if section["kind"] == "level-thermometer":
            names = [each["name"] for each in self.document["system"]["attributes"]]
            self._add_ticks("attributes", dict(enumerate(names, 1)), int)
        elif section["kind"] == "retest":
            self._add_ticks("of", self._earlier("level-thermometer", *_CARDS, *_SEARCHES), str)
        elif section["kind"] == "review":
            self._add_link("of", section, _SEARCHES)
        elif section["kind"] == "gamble":
            self._add_link("opened_by", section, _CARDS)
        last = ("years", "practice", "example", "group", "script", "id")
        self.order_fields([*(name for name in self.fields if name not in last), *last])

    def _add_states(self, states: Document) -> None:
        for name in ("fixed", "blocks", "pool"):
            rows, options = label_for(States, name).rows, described(States, name)
            self.fields[name] = fields.states(
                self.system, rows, blocks=name == "blocks", initial=states.get(name), **options
            )
        self.fields |= fields_for(States, states, skip=self.fields)
        self._add_link("same_as", states, (*_CARDS, *_SEARCHES))

    def _add_grid(self, grid: str | list[float]) -> None:
        names = label_for(self.model, "grid").choices
        grids = {name: names.get(name, name) for name in GRIDS} | {_OWN: "Your own"}
        named = isinstance(grid, str)
        options: dict[str, Any] = described(self.model, "grid") | {"required": True}
        self.fields["grid"] = choice(grids, initial=grid if named else _OWN, **options)
        self.fields["own_grid"] = fields.numbers(
            label="Your own grid",
            help_text="Chances in percent, in ping-pong order, with spaces. Include 0 and 100.",
            initial=None if named else grid,
        )
        self.order_fields(["grid", "own_grid"])

    def _earlier(self, *kinds: str) -> dict[str, str]:
        sections = self.document["sections"]
        earlier = sections[: sections.index(self.section)]
        return {each["id"]: section_name(each) for each in earlier if each["kind"] in kinds}

    def _add_link(self, name: str, holder: Document, kinds: tuple[str, ...]) -> None:
        chosen = holder.get(name)
        lost = {chosen: f"{chosen} (no longer earlier)"} if chosen else {}
        choices = {"": "No section"} | lost | self._earlier(*kinds)
        self.fields[name] = choice(choices, initial=chosen, **described(self.model, name))

    def _add_ticks(self, name: str, choices: dict[int, str] | dict[str, str], kind: Any) -> None:
        chosen = self.section.get(name) or []
        lost = {each: f"{each} (no longer there)" for each in chosen if each not in choices}
        self.fields[name] = forms.TypedMultipleChoiceField(
            choices=[*choices.items(), *lost.items()],
            coerce=kind,
            widget=forms.CheckboxSelectMultiple,
            initial=chosen,
            **described(self.model, name),
        )

    def group_of(self, name: str) -> str:
        return super().group_of("grid" if name == "own_grid" else name)

    def clean_id(self) -> str:
        name = "-".join(self.cleaned_data["id"].casefold().split())
        if not re.fullmatch(r"[a-z][a-z0-9-]{0,39}", name):
            raise forms.ValidationError("Start with a letter, and use a to z, digits and hyphens.")
        return name

    def part(self, document: Document) -> object:
        return section_in(document, self.section["id"]) | {"questions": None}

    def apply(self, document: Document) -> None:
        section, values = section_in(document, self.section["id"]), self.values
        old, new = section["id"], values["id"]
        if new != old and any(each["id"] == new for each in document["sections"]):
            raise InputError(f"Another section has the short name '{new}'.")
        if "states" in section:
            values["states"] = {name: values.pop(name) for name in States.model_fields}
        own = values.pop("own_grid", None)
        if values.get("grid") == _OWN:
            values["grid"] = own or []
        if "anchor" in values:
            values["anchor"] = " ".join(typed_states(values["anchor"], self.system))
        for name in ("attributes", "of"):
            # Ticks have no order, so the one that a file gave is kept.
            if isinstance(ticked := values.get(name), list):
                values[name] = section[name] if {*ticked} == {*section.get(name, [0])} else ticked
        section |= values
        follow_renaming(document, old, new)
