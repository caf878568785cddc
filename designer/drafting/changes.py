"""What a draft changes in the version in use, in plain words."""

from collections.abc import Iterator
from typing import NamedTuple

from pydantic import BaseModel

from designer.drafting.labels import label_for
from elicitation.procedures.comprehension.question import ComprehensionQuestion
from elicitation.procedures.registry import section_model
from elicitation.procedures.screening.question import ScreeningQuestion
from elicitation.protocols.identity import Asked, LinkedVersion
from elicitation.protocols.protocol import Protocol
from elicitation.systems.changes import rewordings

_TOLD_APART = {"format", "system", "sections", "questions", "key", "name", "text", "options"}


class DraftChange(NamedTuple):
    where: str
    lines: list[str]
    key: str = ""
    """That of the question, if it is one that has been asked."""


def changes_between(before: LinkedVersion, after: LinkedVersion) -> list[DraftChange]:
    old, new = before.protocol, after.protocol
    found = [
        DraftChange("The protocol", list(_settings(old, new, _TOLD_APART))),
        DraftChange("The descriptive system", list(_system(old, new))),
        *_sections(old, new),
        *_questions(before, after),
    ]
    return [change for change in found if change.lines]


def _settings(old: BaseModel, new: BaseModel, skipped: set[str]) -> Iterator[str]:
    model = type(new)
    for name in model.model_fields:
        was, now = getattr(old, name, None), getattr(new, name)
        if name in skipped or was == now:
            continue
        label = {"translations": "Languages", "analyses": "Planned analyses"}.get(name)
        label = label or label_for(model, name).text
        shown = _shown(was), _shown(now)
        yield f"{label}: {shown[0]} → {shown[1]}" if all(shown) else f"{label}: changed"


def _shown(value: object) -> str:
    """Empty for what is too long to show."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:g}"
    if value in (None, ""):
        return "none"
    return f"“{value}”" if isinstance(value, str) and len(value) <= 80 else ""


def _system(old: Protocol, new: Protocol) -> Iterator[str]:
    for each in rewordings(old.system, new.system):
        place = f"Attribute {each.attribute}" + (f", level {each.level}" if each.level else "")
        yield f"{place}: “{each.before}” → “{each.after}”"
    for was, now in zip(old.system.attributes, new.system.attributes, strict=True):
        yield from (f"{now.name}. {x}" for x in _settings(was, now, {"name", "key", "levels"}))
    yield from _settings(old.system, new.system, {"attributes"})


def _sections(old: Protocol, new: Protocol) -> Iterator[DraftChange]:
    before, after = ({(x.id, x.kind): x for x in each.sections} for each in (old, new))
    for name, kind in before | after:
        was, now = before.get((name, kind)), after.get((name, kind))
        lines = list(_settings(was, now, {"questions"})) if was and now else []
        if not (was and now):
            lines = ["Added" if now else "Removed"]
        yield DraftChange(f"{section_model(kind).about.title} ({name})", lines)
    if [each for each in before if each in after] != [each for each in after if each in before]:
        yield DraftChange("The interview", ["Its sections are in a new order"])


def _questions(before: LinkedVersion, after: LinkedVersion) -> Iterator[DraftChange]:
    old, new = before.asked, after.asked
    for key, asked in (old | new).items():
        where = f"Question {asked.question.name}"
        if key not in old:
            rule = ["It can rule people out"] if _rules_out(asked) else []
            yield DraftChange(where, [f"Added: “{asked.question.text}”", *rule])
        elif key not in new:
            rule = ["Those whom it ruled out can now take part"] if _rules_out(asked) else []
            yield DraftChange(where, ["Removed. Its answers so far are kept", *rule], key)
        else:
            yield DraftChange(where, list(_question(old[key], asked)), key)
    if [key for key in old if key in new] != [key for key in new if key in old]:
        yield DraftChange("The interview", ["Its questions are in a new order"])


def _question(old: Asked, new: Asked) -> Iterator[str]:
    if old.question.name != new.question.name:
        yield f"Renamed from {old.question.name}. Exports keep that column too"
    if old.question.text != new.question.text:
        yield f"“{old.question.text}” → “{new.question.text}”"
    was, now = old.choices, new.choices
    for code, text in (was | now).items():
        if code not in was:
            yield f"New option: “{text}” (code {code})"
        elif code not in now:
            yield f"No longer offered: “{text}”"
        elif was[code] != text:
            yield f"Option {code}: “{was[code]}” → “{text}”"
    if [code for code in was if code in now] != [code for code in now if code in was]:
        yield "Its options are in a new order, and each keeps its code"
    yield from _ticks(old, new)
    yield from _settings(old.question, new.question, _TOLD_APART | {"ineligible", "correct"})


def changed_ticks(before: LinkedVersion, after: LinkedVersion) -> list[str]:
    """The options that begin or cease to rule someone out, or to be the right answer."""
    old = before.asked
    pairs = ((old[key], asked) for key, asked in after.asked.items() if key in old)
    return [f"{new.question.name}: {line}" for was, new in pairs for line in _ticks(was, new)]


def _ticks(old: Asked, new: Asked) -> Iterator[str]:
    before, after = _marked(old), _marked(new)
    for code, text in new.choices.items():
        if before.get(code) != after.get(code):
            yield f"“{text}” {after.get(code) or 'no longer ' + before[code]}"


def _rules_out(asked: Asked) -> bool:
    return isinstance(asked.question, ScreeningQuestion) and not asked.question.admits(None)


def _marked(asked: Asked) -> dict[int, str]:
    question, codes = asked.question, asked.link.codes
    if isinstance(question, ScreeningQuestion):
        return {codes[code]: "rules someone out" for code in question.ineligible}
    if isinstance(question, ComprehensionQuestion):
        return {codes[question.correct]: "counts as right"}
    return {}
