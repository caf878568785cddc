"""What each field of a protocol is called in forms and in the list of faults.

A field that is not listed here still gets its place in the form, under its own name.
"""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import BaseModel


class Label(NamedTuple):
    text: str
    help: str = ""
    group: str = ""
    rows: int = 0
    """The height of a box for several lines."""
    choices: Mapping[str, str] = {}


_STATES, _OFFERS, _MORE = "States", "Offers", "For the interviewer and the export"
_SEARCHES = {
    "": "The form's own search",
    "ping-pong": "Ping-pong: inward from both ends",
    "bisection": "Bisection: the middle of what is left",
    "titration": "Titration: down from the top",
}
GROUPS = ("", _STATES, _OFFERS, "Answers", "Eligibility", _MORE)

_LABELS = {
    "Protocol.title": Label("Title of the protocol", "It names the file. The study has its own."),
    "Protocol.description": Label("Description", "For your colleagues, not respondents.", rows=3),
    "Protocol.language": Label("Language", "The code of the language that you write in: en, fr."),
    "Protocol.years": Label("Duration in years", "How long each state is said to last."),
    "Protocol.sections": Label("Sections"),
    "from_birth": Label("States last from birth", "The duration is then an age, as in Torrance."),
    "System.name": Label("Name of the system", "Value sets carry it."),
    "System.title": Label("Full title", "Optional."),
    "blank_at_best": Label("Leave level 1 blank on cards", "Problems then stand out."),
    "coded_cards": Label("Give each card a code", "Two random letters, to talk about it by."),
    "Attribute.name": Label("Name"),
    "levels": Label("Levels", "One to a line, from best to worst.", rows=4),
    "core": Label("Always on the card", "Otherwise it shows only below level 1."),
    "BackOff.attribute": Label("Attribute whose corner is not asked", "Its number, from 1."),
    "partner": Label("Partner attribute", "The number of the one that is also at its worst."),
    "joint": Label("Joint state", "Both at their worst, and the rest at their best."),
    "midway": Label("Midway state", "The first at a middle level, and the rest at their best."),
    "id": Label("Short name", "Names the section in exports. Letters, digits, hyphens.", _MORE),
    "script": Label("Script", "Words to read out. Leave empty for the standard ones.", _MORE, 3),
    "Page.title": Label("Heading"),
    "Page.text": Label("Text", "A blank line starts a paragraph.", rows=9),
    "figure": Label("Picture", choices={"lead-time": "Trade-off with lead time"}),
    "group": Label(
        "In a panel, do this together",
        "The facilitator sets the pace. Gambles and trade-offs are then discussed and revised.",
    ),
    "practice": Label("Practice", "Its answers are stored, but do not count."),
    "Task.years": Label("Duration in years", "Leave empty for the protocol's duration."),
    "Temporary.years": Label("Duration in years", "How long the state lasts: 0.5 is six months."),
    "LevelThermometer.attributes": Label("Attributes", "Tick none to ask about them all."),
    "states": Label("States"),
    "fixed": Label("States for everyone", "With spaces between them.", _STATES, 2),
    "blocks": Label("Blocks", "One to a line. Each person gets one block, evenly.", _STATES, 3),
    "pool": Label("Pool", "States to draw from at random, evenly.", _STATES, 2),
    "draw": Label("States that each person draws from the pool", group=_STATES),
    "same_as": Label("Also the states that the person had in", group=_STATES),
    "shuffle": Label("Ask the states in random order", group=_STATES),
    "GambleTask.grid": Label(
        "Grid of chances",
        group=_OFFERS,
        choices={"chance-board": "Chance board: steps of 10%", "clames": "CLAMES: steps of 5%"},
    ),
    "TradeOff.grid": Label(
        "Your own grid", "Healthy years in ping-pong order, with spaces. Optional.", _OFFERS
    ),
    "search": Label("Search", "How the next offer is chosen.", _OFFERS, choices=_SEARCHES),
    "worse_than_dead": Label(
        "Go on to a worse-than-dead form", "Otherwise such a state is stored as 0.", _OFFERS
    ),
    "opened_by": Label(
        "Open in that form for states put below dead in",
        "An earlier ranking or thermometer of states.",
        _OFFERS,
    ),
    "form": Label(
        "Form for states worse than dead",
        choices={
            "composite": "Composite: extra healthy years come first",
            "mvh": "MVH: the state, then healthy years",
            "torrance": "Torrance: healthy years, then the state",
        },
    ),
    "example": Label("Worked example", "A practice with coaching on the screen."),
    "anchor": Label("Anchor state", "The worse temporary state that the gambles risk."),
    "against_death": Label("First value the anchor against death", "Otherwise it counts as 0."),
    "followed_by": Label("What follows the state", "As the cards will say it.", rows=2),
    "lifetime": Label("Lifetime in years", "The healthy life that the gamble offers."),
    "Retest.of": Label("Sections to repeat from", "One task is repeated from each."),
    "Review.of": Label("Section to review", "An earlier gamble or trade-off."),
    "questions": Label("Questions"),
    "Question.text": Label("Question", rows=2),
    "Question.name": Label(
        "Short name", "Heads its column in exports. Small letters, digits and _, as in own_health."
    ),
    "type": Label(
        "Kind of answer",
        group="Answers",
        choices={"choice": "One of several options", "rating": "A five-point rating"}
        | {"number": "A number", "text": "Free text"},
    ),
    "options": Label(
        "Options",
        "Answers and quotas follow an option when you move it or reword it. For an answer that "
        "means something else, add an option. A rating has five.",
        "Answers",
    ),
    "minimum": Label("Lowest number that can be entered", group="Answers"),
    "maximum": Label("Highest number that can be entered", group="Answers"),
    "may_decline": Label("Offer “Prefer not to say”", group="Answers"),
    "correct": Label("The right answer", group="Answers"),
    "explanation": Label("Explanation", "Shown after a wrong answer.", "Answers", 3),
    "ineligible": Label("Answers that rule someone out", group="Eligibility"),
    "eligible_from": Label("Eligible from", "Leave empty for no lower limit.", "Eligibility"),
    "eligible_to": Label("Eligible up to", "Leave empty for no upper limit.", "Eligibility"),
}


def label_for(model: type[BaseModel], name: str) -> Label:
    for key in (*(f"{base.__name__}.{name}" for base in model.__mro__), name):
        if key in _LABELS:
            return _LABELS[key]
    field = model.model_fields.get(name)
    return Label(name.replace("_", " ").capitalize(), (field and field.description) or "")
