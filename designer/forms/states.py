"""Filling a section's states from a generated design, or from a table."""

from django import forms
from django.http import HttpRequest

from designer.drafting.documents import Document, section_in
from designer.drafting.state_lists import read_blocks
from designer.forms import fields
from designer.forms.base import DraftForm
from elicitation.errors import InputError
from elicitation.protocols.design import design_sizes, generate_states, into_blocks
from elicitation.systems.system import System
from elicitation.tables.numbers import Number

_MOST_EACH = 100


class _StatesForm(DraftForm):
    prefix: str

    def __init__(
        self, request: HttpRequest, document: Document, section: str, system: System
    ) -> None:
        self.section, self.system, self.what = section, system, f"The states of section {section}"
        self.states: Document = {}
        super().__init__(request, document, prefix=self.prefix)

    def group_of(self, name: str) -> str:
        return ""

    def part(self, document: Document) -> object:
        return section_in(document, self.section)["states"]

    def apply(self, document: Document) -> None:
        section_in(document, self.section)["states"] |= self.states


class GenerateForm(_StatesForm):
    prefix = "generate"
    shown_when = dict.fromkeys(("count", "each", "pits"), "generate-way:blocks,pool")

    way = forms.ChoiceField(
        label="Design",
        widget=forms.RadioSelect,
        initial="blocks",
        choices=[
            ("blocks", "Blocks that each span mild to severe, for a regression model"),
            ("pool", "A pool to draw from at random, for a regression model"),
            ("corners", "The corner states and the worst state, for a multi-attribute model"),
        ],
    )

    def add_fields(self) -> None:
        sizes = design_sizes(self.system)
        usual = min(sizes[-1], 3 * sizes[0])
        self.fields["count"] = fields.number(
            Number(sizes[0], sizes[-1], whole=True),
            empty=usual,
            initial=usual,
            label="States in the design",
            help_text=f"From {sizes[0]} to {sizes[-1]}. Every level can be estimated from them.",
        )
        self.fields["each"] = fields.number(
            Number(1, _MOST_EACH, whole=True),
            empty=9,
            initial=9,
            label="States for each person, at most",
        )
        self.fields["pits"] = forms.BooleanField(
            label="Also give everyone the worst state", required=False, initial=True
        )

    def clean(self) -> None:
        if self.errors:
            return
        given, system = self.cleaned_data, self.system
        pits = system.code(system.pits)
        self.states = {"fixed": [], "blocks": [], "pool": [], "draw": 0}
        if given["way"] == "corners":
            self.states["fixed"] = list(dict.fromkeys([*self._corners(), pits]))
            return
        try:
            design = generate_states(system, given["count"])
        except InputError as error:
            self.add_error("count", str(error))
            return
        if given["each"] >= len(design):
            self.states["fixed"] = list(map(system.code, design))
        elif given["way"] == "pool":
            self.states |= {"pool": list(map(system.code, design)), "draw": given["each"]}
        else:
            blocks = into_blocks(design, -(-len(design) // given["each"]))
            self.states["blocks"] = [list(map(system.code, block)) for block in blocks]
        if given["pits"] and system.pits not in design:
            self.states["fixed"].append(pits)

    def _corners(self) -> list[str]:
        corners = list(map(self.system.code, self.system.corners))
        if back_off := self.system.back_off:
            corners[back_off.attribute - 1] = self.system.canonical(back_off.midway)
            corners[back_off.partner - 1] = self.system.canonical(back_off.joint)
        return corners


class StatesUploadForm(_StatesForm):
    prefix = "upload"

    file = fields.DraftTableField(
        label="Table of states",
        help_text="CSV or Excel, with a column headed “state”, or one for each attribute.",
    )
    into = forms.ChoiceField(
        label="Use them as",
        widget=forms.RadioSelect,
        initial="fixed",
        choices=[
            ("fixed", "The states for everyone"),
            ("blocks", "The blocks, by a column headed “block”"),
            ("pool", "The pool"),
        ],
    )

    def clean(self) -> None:
        if self.errors:
            return
        into = self.cleaned_data["into"]
        try:
            blocks, self.notes = self.cleaned_data["file"].read(
                lambda t: read_blocks(t, self.system)
            )
            if into == "blocks" and len(blocks) == 1:
                raise InputError("Blocks need a column headed “block”, with two or more in it.")
        except InputError as error:
            self.add_error("file", str(error))
        else:
            if into != "blocks" and len(blocks) > 1:
                self.notes = (
                    *self.notes,
                    f"The table's {len(blocks)} blocks were joined into one list. "
                    "To keep them apart, upload it again as the blocks.",
                )
            listed = list(dict.fromkeys(state for block in blocks for state in block))
            self.states = {into: blocks if into == "blocks" else listed}
