import pytest

from elicitation.errors import InputError
from elicitation.protocols.files import bundled_protocols, load_protocol
from elicitation.protocols.language import standard_wording
from elicitation.protocols.texts import bundled_wording, check_wording, texts_of, translated
from tests.support.sittings import CONSENT, protocol

SYSTEM = {
    "name": "two",
    "attributes": [
        {"name": "Walking", "levels": ["Fine", "Slow"]},
        {"name": "Pain", "levels": ["Fine", "Sore"]},
    ],
}
CHECK = {"name": "q", "text": "Which?", "options": ["A", "B"], "correct": 1, "explanation": "As A."}
PASSING = {"kind": "temporary", "states": ["12"], "anchor": "22", "years": 1, "followed_by": "Well"}
SMALL = protocol(
    CONSENT | {"script": "Read it"},
    {"kind": "comprehension", "questions": [CHECK]},
    PASSING,
    system=SYSTEM,
)


def test_every_text_that_a_respondent_meets_is_listed_once_with_its_place():
    texts = texts_of(SMALL)
    assert list(texts) == [
        *("A study", "Walking", "Fine", "Slow", "Pain", "Sore", "Consent", "May we?", "Read it"),
        *("Which?", "A", "B", "As A.", "Well"),
    ]
    assert (texts["Sore"], texts["B"]) == ("Pain, level 2", "Question q, option 2")


@pytest.mark.parametrize("name", bundled_protocols())
def test_translating_changes_every_text_and_nothing_else(name):
    original = load_protocol(name)
    there = {text: f"«{text}»" for text in texts_of(original)}
    foreign = translated(original, there | {"consent": "no", "hui2": "no"})
    assert list(texts_of(foreign)) == list(there.values())
    assert translated(foreign, {new: old for old, new in there.items()}) == original


def test_a_text_without_a_translation_stays_and_attributes_stay_apart():
    foreign = translated(SMALL, {"Walking": "Mal", "Pain": "mal", "Sore": "Aïe", "Slow": ""})
    assert [(each.name, each.levels[1]) for each in foreign.system.attributes] == [
        ("Walking", "Slow"),
        ("Pain", "Aïe"),
    ]


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("span.years", "pendant {durée}", "Keep {duration} untranslated"),
        ("time.years.few", "lata", "Keep {count}"),
        ("undo", "Annuler {count}", "Nothing can be filled in for {count}"),
        ("sorting.letters", "A B C", "Give 20 different letters"),
    ],
)
def test_wording_that_would_break_a_screen_is_refused_in_a_file_too(key, text, cause):
    translations = {"fr": {"name": "Français", "wording": {key: text}}}
    with pytest.raises(InputError, match=f"wording '{key}' in fr: {cause}"):
        protocol(CONSENT, translations=translations)


def test_a_regional_language_has_the_bundled_wording_of_its_base():
    assert bundled_wording("en-NZ") == standard_wording()
    assert not bundled_wording("zz")
    for key, text in standard_wording().items():
        check_wording(key, text)
