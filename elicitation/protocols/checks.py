"""Checks on a protocol that reach beyond one section."""

from collections import Counter
from collections.abc import Mapping, Sequence

from elicitation.errors import InputError
from elicitation.protocols import sections as kinds
from elicitation.protocols.sections import Section
from elicitation.systems.profiles import is_profile, parse_profile, profile_code, states_in
from elicitation.systems.system import System

MAX_CARDS = 20


def state_code(text: str, system: System) -> str:
    """The stored spelling of a living state or a profile."""
    if is_profile(text):
        return profile_code(parse_profile(text, system), system)
    return system.code(system.parse(text))


def check_sections(sections: Sequence[Section], system: System, years: float) -> None:
    earlier: dict[str, Section] = {}
    for section in sections:
        try:
            if section.id in earlier:
                raise InputError("An earlier section has the same id.")
            _check_links(section, earlier)
            _check_group(section, earlier)
            if isinstance(section, kinds.StateTask):
                _check_states(section, system, earlier)
            if isinstance(section, kinds.Task):
                _check_task(section, system, section.years or years)
        except InputError as error:
            raise InputError(f"Section '{section.id}': {error}") from None
        earlier[section.id] = section
    names = Counter(
        question.name
        for section in sections
        if isinstance(section, kinds.Questions | kinds.Screening | kinds.Comprehension)
        for question in section.questions
    )
    if repeated := [name for name, count in names.items() if count > 1]:
        raise InputError(f"Two questions are named '{repeated[0]}'.")


def check_publishable(sections: Sequence[Section], system: System) -> None:
    """Refuse a task that sets a state against itself, as no answer to it means anything.

    Stored versions may have such a task and must still open, so reading a protocol skips this.
    """
    # For each section, every state that it can deal, and the section that lists that state.
    can_deal: dict[str, dict[str, str]] = {}
    full_health = system.code(system.full_health)
    for section in sections:
        if not isinstance(section, kinds.StateTask):
            continue
        own = {state_code(text, system): section.id for text in section.states.listed}
        can_deal[section.id] = can_deal.get(section.states.same_as or "", {}) | own
        if isinstance(section, kinds.Temporary):
            anchor = state_code(section.anchor, system)
            if source := can_deal[section.id].get(anchor):
                raise InputError(
                    f"Section '{section.id}': Its anchor, {anchor}, is also among the states that "
                    f"it takes from '{source}', so that state would be gambled against itself. "
                    f"Choose another anchor, or take {anchor} out of '{source}'."
                )
        for code in own:
            if set(states_in(code)) == {full_health}:
                raise InputError(
                    f"Section '{section.id}': '{code}' is full health throughout, so it would be "
                    "gambled against itself. Give it a spell in another state, or take it out."
                )


def _check_links(section: Section, earlier: Mapping[str, Section]) -> None:
    def need(name: str, allowed: tuple[type, ...], what: str) -> None:
        if not isinstance(earlier.get(name), allowed):
            raise InputError(f"'{name}' must be the id of an earlier {what}.")

    searches = (kinds.Gamble, kinds.TradeOff)
    if isinstance(section, kinds.StateTask) and section.states.same_as:
        allowed = (kinds.Cards, *searches)
        need(section.states.same_as, allowed, "ranking, state thermometer, gamble or trade-off")
    if isinstance(section, kinds.Gamble) and section.opened_by:
        need(section.opened_by, (kinds.Cards,), "ranking or state thermometer")
        if not section.worse_than_dead:
            raise InputError("It has no worse-than-dead form to open in.")
    if isinstance(section, kinds.Screening) and not all(
        isinstance(each, kinds.Page) for each in earlier.values()
    ):
        raise InputError("Only consent and instructions can come before screening.")
    if isinstance(section, kinds.Review):
        need(section.of, searches, "gamble or trade-off")
    if isinstance(section, kinds.Retest):
        for name in section.of:
            allowed_again = (kinds.LevelThermometer, kinds.Cards, *searches)
            need(name, allowed_again, "thermometer, ranking, gamble or trade-off")
            if getattr(earlier[name], "practice", False) or getattr(
                earlier[name], "example", False
            ):
                raise InputError(
                    f"'{name}' is practice, so there is nothing to compare a retest with."
                )


def _check_group(section: Section, earlier: Mapping[str, Section]) -> None:
    if section.kind in ("consent", "assessment") and kinds.is_group(section):
        raise InputError(f"Each person's {section.kind} is private, so it cannot be for a group.")
    if section.kind in ("consent", "screening") and any(map(kinds.is_group, earlier.values())):
        raise InputError(f"Put {section.kind} before the first group section.")
    if isinstance(section, kinds.StateTask) and kinds.is_discussed(section):
        states = section.states
        if states.blocks or states.pool or states.same_as:
            raise InputError("A group discusses the same states, so list them all as fixed.")


def _check_states(section: kinds.StateTask, system: System, earlier: Mapping[str, Section]) -> None:
    states = section.states
    codes, full_health = {}, system.code(system.full_health)
    for text in states.listed:
        if is_profile(text) and not isinstance(section, kinds.HealthyYears):
            raise InputError(f"'{text}' is a profile, which only an hye section can value.")
        codes[text] = state_code(text, system)
        if codes[text] == full_health:
            raise InputError(f"'{text}' is full health, which is worth 1 by definition.")
    # These can meet any block, and are counted once for all of them.
    for_anyone = Counter(codes[text] for text in (*states.fixed, *states.pool))
    repeated = [code for code, count in for_anyone.items() if count > 1]
    for block in states.blocks:
        own = Counter(codes[text] for text in block)
        repeated += [code for code, count in own.items() if count + for_anyone[code] > 1]
    if repeated:
        raise InputError(f"One person could be dealt {repeated[0]} twice.")
    if isinstance(section, kinds.Cards) and _largest_hand(section, earlier) > MAX_CARDS:
        raise InputError(f"One screen holds at most {MAX_CARDS} states.")


def _largest_hand(section: object, earlier: Mapping[str, Section]) -> int:
    if not isinstance(section, kinds.StateTask):
        return 0
    states = section.states
    own = len(states.fixed) + max(map(len, states.blocks), default=0) + states.draw
    return own + _largest_hand(earlier.get(states.same_as or ""), earlier)


def _check_task(section: kinds.Task, system: System, years: float) -> None:
    if isinstance(section, kinds.LevelThermometer):
        numbers = range(1, len(system.attributes) + 1)
        if not all(j in numbers and section.attributes.count(j) == 1 for j in section.attributes):
            raise InputError(f"List attributes once each, by a number from 1 to {numbers[-1]}.")
    elif isinstance(section, kinds.TradeOff) and (grid := section.grid):
        if min(grid) < 0 or max(grid) > years or len(set(grid)) < len(grid):
            raise InputError(f"A grid lists years from 0 to {years:g}, once each.")
    elif isinstance(section, kinds.Temporary):
        anchor = system.parse(section.anchor)
        if anchor in (system.full_health, *map(system.parse, section.states.listed)):
            raise InputError("The anchor cannot be full health, or one of the states to value.")
    elif isinstance(section, kinds.Horizon) and section.lifetime <= years:
        raise InputError(f"The lifetime must be longer than the {years:g} years to be valued.")
