"""The kinds of section as an administrator knows them, and how a new one starts."""

from typing import NamedTuple, get_args

from designer.drafting.documents import Document, Missing, document_of, section_in, unused
from elicitation.frozen import Frozen
from elicitation.protocols.files import load_protocol
from elicitation.protocols.sections import Section

MODELS: dict[str, type[Frozen]] = {
    kind: model
    for model in get_args(get_args(Section)[0])
    for kind in get_args(model.model_fields["kind"].annotation)
}


class SectionKind(NamedTuple):
    title: str
    family: str
    description: str


_PAGES, _TASKS, _CHECKS = "Pages and questions", "Valuation tasks", "Checks"
_KNOWN = {
    "consent": SectionKind("Consent", _PAGES, "Declining ends the interview."),
    "instructions": SectionKind(
        "Instructions", _PAGES, "A page of text, with a picture if you wish."
    ),
    "screening": SectionKind(
        "Screening", _PAGES, "Decides who is eligible, and their quota cells."
    ),
    "questions": SectionKind(
        "Questions", _PAGES, "Background: choices, numbers, ratings and text."
    ),
    "level-thermometer": SectionKind(
        "Thermometer of levels", _TASKS, "Each attribute's levels on a scale from 0 to 100."
    ),
    "state-thermometer": SectionKind(
        "Thermometer of states", _TASKS, "Whole states and dead on a scale from 0 to 100."
    ),
    "ranking": SectionKind("Ranking", _TASKS, "States and dead, put in order."),
    "gamble": SectionKind(
        "Standard gamble", _TASKS, "A state for certain, against a risk of death."
    ),
    "trade-off": SectionKind(
        "Time trade-off", _TASKS, "Years in a state, against fewer healthy years."
    ),
    "hye": SectionKind(
        "Healthy-years equivalents", _TASKS, "Two stages, for states or for profiles."
    ),
    "temporary": SectionKind(
        "Temporary states", _TASKS, "Gambles against a worse state that passes."
    ),
    "horizon": SectionKind(
        "Horizon", _TASKS, "The duration against a life, for the equity adjustment."
    ),
    "comprehension": SectionKind(
        "Comprehension check", _CHECKS, "Right-or-wrong questions for those who work alone."
    ),
    "review": SectionKind(
        "Review", _CHECKS, "People see the order of their answers, and flag mistakes."
    ),
    "retest": SectionKind("Retest", _CHECKS, "Repeats a task at random, to measure reliability."),
    "assessment": SectionKind(
        "Interviewer's assessment", _CHECKS, "Asked at the end, unseen by the respondent."
    ),
}
KINDS = {kind: known for kind, known in _KNOWN.items() if kind in MODELS} | {
    kind: SectionKind(kind.capitalize(), _TASKS, "") for kind in MODELS if kind not in _KNOWN
}

_INSTRUCTIONS = {
    "gamble": "about-gamble",
    "trade-off": "about-trade-off",
    "state-thermometer": "about-states",
}


def _standard(section: str) -> Document:
    return section_in(document_of(load_protocol("short")), section)


def blank_document(title: str) -> Document:
    return {
        "format": 1,
        "title": title,
        "description": "",
        "language": "en",
        "system": {"name": "", "attributes": []},
        "years": 10,
        "sections": [_standard("consent")],
        "analyses": [{"name": "Random effects", "model": "random-effects", "options": {}}],
        "translations": {},
    }


def _usual_place(sections: list[Document], kind: str) -> int:
    """Before the first section that ought to come after one of this kind."""

    def follows(section: Document) -> bool:
        if kind == "screening":
            return section["kind"] not in ("consent", "instructions")
        if kind == "comprehension":
            return KINDS[section["kind"]].family == _TASKS and not section.get("practice")
        return kind == "consent" or section["kind"] == "assessment" != kind

    at = next((at for at, each in enumerate(sections) if follows(each)), len(sections))
    # A page of instructions stays with the task that it explains.
    while 0 < at < len(sections) and sections[at - 1]["kind"] == "instructions":
        if sections[at]["kind"] == "assessment":
            break
        at -= 1
    return at


def add_section(document: Document, kind: str, *, after: str | None, explained: bool) -> str:
    """Put a new section after another, first for "", or in its usual place. Gives its id."""
    sections = document["sections"]
    taken = [section["id"] for section in sections]
    if after and after not in taken:
        raise Missing("section")
    at = _usual_place(sections, kind) if after is None else taken.index(after) + 1 if after else 0
    new = _standard("consent") if kind == "consent" else {}
    new |= {"id": unused(kind, taken), "kind": kind}
    starts: Document = {"states": {}, "questions": [], "form": "composite"}
    new |= {name: value for name, value in starts.items() if name in MODELS[kind].model_fields}
    sections.insert(at, new)
    if explained and (page := _INSTRUCTIONS.get(kind)):
        sections.insert(at, _standard(page) | {"id": unused(page, taken)})
    return str(new["id"])
