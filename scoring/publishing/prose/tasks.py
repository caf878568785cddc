"""One section of a protocol, in a sentence or three."""

from django.utils.text import get_text_list

from elicitation.protocols import sections as s
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.states import States
from elicitation.tables.findings import counted

_FORMS = {
    "torrance": (
        "time trade-off in Torrance's form",
        "A state worse than dead was followed by years in full health and held against dying at "
        "once, and its value was scaled to end at −1.",
    ),
    "mvh": (
        "time trade-off in the MVH form",
        "A state worse than dead was followed by years in full health and held against dying at "
        "once, and its value was bounded at −1.",
    ),
    "composite": (
        "composite time trade-off",
        "A state worse than dead was valued after a lead time in full health as long as the "
        "state, so that values end at −1.",
    ),
}


def describe_section(section: s.Section, protocol: Protocol) -> str:
    """Nothing for a page of instructions."""
    words = _task(section, protocol) if isinstance(section, s.Task) else _other(section)
    if isinstance(section, s.Task) and section.years not in (None, protocol.years):
        words += f" The duration here was {section.years:g} years."
    if s.is_discussed(section):
        words += " In a panel, the group then discussed the answers, and each could revise theirs."
    return words


def _other(section: s.Section) -> str:
    match section:
        case s.Page(kind="consent"):
            return "Respondents were asked for their consent."
        case s.Screening():
            return f"They answered {counted(len(section.questions), 'screening question')}."
        case s.Comprehension():
            asked = counted(len(section.questions), "question")
            return f"Those working alone answered {asked} on their understanding of the task."
        case s.Questions(kind="assessment"):
            return "In guided interviews, the interviewer gave a closing assessment."
        case s.Questions():
            return f"They answered {counted(len(section.questions), 'background question')}."
        case s.Retest():
            return (
                f"They repeated {counted(len(section.of), 'task')}, drawn at random, as a retest."
            )
        case s.Review():
            return "They saw the order that their values implied, and could flag misplaced states."
    return ""


def _task(section: s.Task, protocol: Protocol) -> str:
    example = isinstance(section, s.TradeOff) and section.example
    who = "As a worked example, they" if example else "For practice, they"
    who = who if example or section.practice else "They"
    if isinstance(section, s.LevelThermometer):
        count = len(section.attributes or protocol.system.attributes)
        return (
            f"{who} rated the levels of {counted(count, 'attribute')} on a thermometer from 0 to "
            "100, one attribute at a time."
        )
    if isinstance(section, s.Horizon):
        return (
            f"{who} valued {protocol.years_of(section):g} years in full health against a whole "
            f"life of {section.lifetime:g} years."
        )
    assert isinstance(section, s.StateTask), "every other task has states"
    states = _dealt(section.states)
    if isinstance(section, s.Cards):
        if section.kind == "ranking":
            return f"{who} ranked {states}, with full health and dead. Ties were allowed."
        return f"{who} rated {states}, with full health and dead, on a thermometer from 0 to 100."
    how, detail = _method(section)
    return f"{who} valued {states} by {how}." + (f" {detail}" if who == "They" else "")


def _method(section: s.StateTask) -> tuple[str, str]:
    if isinstance(section, s.TradeOff):
        how, worse = _FORMS[section.form]
        search = f"a {section.search} search" if section.search else "the form's own search"
        grid = f" over {len(section.grid)} lengths of life" if section.grid else ""
        return how, f"Offers followed {search}{grid}. {worse}"
    assert isinstance(section, s.GambleTask), "every other search is a gamble"
    search = f"Offers followed a {section.search} search over {len(section.chances)} chances."
    if isinstance(section, s.HealthyYears):
        stages = (
            "A gamble was found to equal the state, and then healthy years to equal the gamble."
        )
        return "two-stage healthy-years equivalents", f"{stages} {search}"
    if isinstance(section, s.Temporary):
        anchor = "was first valued against death" if section.against_death else "counted as 0"
        risk = (
            f"The states were temporary, and the gambles risked {section.anchor}, which {anchor}."
        )
        return "chained gambles", f"{risk} {search}"
    worse = "No value worse than dead was measured."
    if isinstance(section, s.Gamble) and section.worse_than_dead:
        worse = "A state worse than dead was valued by a second form of gamble, bounded at −1."
    return "standard gamble", f"{search} {worse}"


def _dealt(states: States) -> str:
    parts = ["the states dealt for an earlier task"] if states.same_as else []
    varies = bool(states.same_as or states.blocks or states.pool)
    if states.fixed:
        parts.append(counted(len(states.fixed), "fixed state" if varies else "state"))
    if states.blocks:
        fewest, most = (pick(map(len, states.blocks)) for pick in (min, max))
        size = counted(most, "state") if fewest == most else f"{fewest} to {most} states"
        parts.append(f"one of {counted(len(states.blocks), 'block')} of {size}")
    if states.pool:
        drawn = counted(states.draw, "state")
        parts.append(f"{drawn} drawn evenly from a pool of {len(states.pool):,}")
    shuffled = states.shuffle and (varies or len(states.fixed) > 1)
    return f"{get_text_list(list(parts), 'and')}{' (in random order)' * shuffled}"
