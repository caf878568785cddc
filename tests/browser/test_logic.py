"""The runner's own modules, called in the browser."""

import json

import pytest
from pydantic_core import to_json

from elicitation.fieldwork.quotas import Condition
from elicitation.procedures.screening import ScreeningQuestion
from elicitation.protocols.language import standard_wording
from tests.support.fieldwork import AGE, SEX

SCREEN = """async ([question, cells, answers]) => {
  const { admits, holds } = await import("/static/tablet/places.js");
  return answers.map((answer) => [admits(question, answer), cells.map((c) => holds(c, answer))]);
}"""
WORDS = """async ([wording, language, method, inputs]) => {
  const { Words } = await import("/static/interview/wording.js");
  return inputs.map((input) => new Words(wording, language)[method](input));
}"""


@pytest.fixture
def shell(open_page, server):
    page = open_page()
    page.goto(f"{server.url}/interview/")
    return page


def test_numbers_are_read_as_people_type_them(shell):
    cases = {
        "en": {"0,75": 0.75, "0,750": 0.75, " .5 ": 0.5, "1,250": 1250, "1,250.5": 1250.5, "−3": -3}
        | {
            "\uff11\uff12": 12,
            "\u0663\u066b\u0665": 3.5,
            "1e3": None,
            "1,2,3": None,
            "4 5": None,
            "": None,
        },
        "de": {"1,250": 1.25, "1.250": 1250, "1.250,5": 1250.5, "0.75": 0.75},
        "fr": {"1 250,5": 1250.5},
    }
    for language, typed in cases.items():
        read = shell.evaluate(WORDS, [{}, language, "readNumber", list(typed)])
        assert dict(zip(typed, read, strict=True)) == typed


def test_durations_take_the_plural_forms_of_their_language(shell):
    english = {1: "1 year", 4.5: "4 years 6 months", 0.25: "3 months", 2 / 52: "2 weeks"}
    english |= {0.35: "128 days", 3.3: "3.3 years"}
    said = shell.evaluate(WORDS, [standard_wording(), "en", "duration", list(english)])
    assert [text.replace("\xa0", " ") for text in said] == list(english.values())
    forms = {"one": "rok", "few": "lata", "many": "lat"}
    polish = {f"time.years.{form}": f"{{count}} {word}" for form, word in forms.items()}
    said = shell.evaluate(WORDS, [polish, "pl", "duration", [1, 3, 10]])
    assert said == ["1 rok", "3 lata", "10 lat"]


def test_a_tablet_screens_people_into_the_same_cells_as_the_server(shell):
    answers = [None, 0, 1, 2, 3, 17.9, 18, 44.5, 45, 64, 65, 65.1]
    cells = [
        *(Condition(question="age", low=a, below=b) for a, b in ((None, 45), (45, 65), (65, None))),
        *(Condition(question="sex", options=codes) for codes in ((), (1,), (2, 3))),
    ]
    for given in (AGE, AGE | {"eligible_to": 65}, SEX, SEX | {"ineligible": [2]}):
        question = ScreeningQuestion.model_validate(given)
        expected = [[question.admits(x), [cell.holds(x) for cell in cells]] for x in answers]
        assert shell.evaluate(SCREEN, json.loads(to_json([question, cells, answers]))) == expected
