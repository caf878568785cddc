"""Checks on a protocol that reach beyond one section. Each section checks itself."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from elicitation.errors import InputError
from elicitation.procedures.asking import QuestionSection
from elicitation.procedures.contract import Section, Setting
from elicitation.procedures.registry import SECTIONS
from elicitation.words import in_a_list


def check_sections(sections: Sequence[Section], setting: Setting) -> None:
    _check_each(sections, setting, _check)
    names = Counter(
        question.name
        for section in sections
        if isinstance(section, QuestionSection)
        for question in section.questions
    )
    if repeated := [name for name, count in names.items() if count > 1]:
        raise InputError(f"Two questions are named '{repeated[0]}'.")


def check_publishable(sections: Sequence[Section], setting: Setting) -> None:
    """Stored versions may break these rules and must still open, so reading skips them."""
    _check_each(sections, setting, lambda section, setting: section.check_publishable(setting))


def _check_each(
    sections: Sequence[Section], setting: Setting, check: Callable[[Section, Setting], None]
) -> None:
    earlier: dict[str, Section] = {}
    for section in sections:
        try:
            check(section, setting._replace(earlier=earlier))
        except InputError as error:
            raise InputError(f"Section '{section.id}': {error}") from None
        earlier[section.id] = section


def _check(section: Section, setting: Setting) -> None:
    if section.id in setting.earlier:
        raise InputError("An earlier section has the same id.")
    _check_links(section, setting.earlier)
    if section.is_private and section.is_group:
        raise InputError(f"Each person's {section.kind} is private, so it cannot be for a group.")
    section.check(setting)
    after_a_group = any(each.is_group for each in setting.earlier.values())
    if section.kind in ("consent", "screening") and after_a_group:
        raise InputError(f"Put {section.kind} before the first group section.")


def _check_links(section: Section, earlier: Mapping[str, Section]) -> None:
    for name, ability in section.links():
        if name not in earlier or ability not in earlier[name].abilities:
            able = [x.about.title.lower() for x in SECTIONS.values() if ability in x.abilities]
            raise InputError(f"'{name}' must be the id of an earlier {in_a_list(able, 'or')}.")
