import csv
import io
import re

import pytest

from designer.drafting.languages import lines_of
from tests.support.drafts import upload


@pytest.fixture
def arabic(short):
    short.open("design-languages")(name="العربية", code="AR_eg")
    return short


def line(designer, original):
    [found] = [each for each in lines_of(designer.document, "ar-EG") if each.original == original]
    return found


def stored(designer, part):
    return designer.document["translations"]["ar-EG"][part]


def test_a_language_gets_its_usual_code_and_direction_once(arabic):
    assert stored(arabic, "direction") == "rtl"
    assert "already has" in arabic.open("design-languages")(name="Again", code="ar-EG").text


def test_the_protocols_own_language_is_a_code_too(short):
    assert "Give two or three letters" in short.open("design-basics")(language="English (UK)").text
    short.open("design-basics")(language="FA")
    assert '<html lang="fa" dir="rtl"' in short.get("design-preview").text


def test_a_text_is_untranslated_again_when_its_original_changes(arabic):
    field = f"line-{line(arabic, 'Before we begin').key}"
    arabic.open("design-texts", "ar-EG")({field: "قبل أن نبدأ"})
    assert stored(arabic, "text") == {"Before we begin": "قبل أن نبدأ"}
    assert "Before we begin" not in arabic.get("design-texts", "ar-EG", left="").text
    arabic.open("design-section", "consent")(title="Before we begin today")
    assert "Before we begin today" in arabic.get("design-texts", "ar-EG", left="").text


def test_wording_keeps_its_placeholders_and_the_spaces_of_a_separator(arabic):
    send = arabic.open("design-screens", "ar-EG")
    assert "Keep {total} untranslated" in send({"line-progress.count": "{step} من"}).text
    assert stored(arabic, "wording") == {}
    table = "key,translation\ncard.separator,/\ntime.years.few,{count} سنوات\n"
    arabic.open("design-language", "ar-EG", form="upload-seen")({"upload-file": upload("t", table)})
    assert stored(arabic, "wording") == {"card.separator": " / ", "time.years.few": "{count} سنوات"}


def test_translators_on_different_pages_do_not_clash(arabic):
    first = arabic.open("design-screens", "ar-EG")
    second = arabic.open("design-texts", "ar-EG")
    first({"line-progress.count": "{step} من {total}"})
    second({f"line-{line(arabic, 'Pain').key}": "ألم"})
    assert (len(stored(arabic, "wording")), stored(arabic, "text")) == (1, {"Pain": "ألم"})


def test_a_filled_in_table_translates_everything_and_a_faulty_one_nothing(arabic):
    table = arabic.get("design-language-table", "ar-EG", format="csv").content.decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(table))

    def send(translate):
        out = io.StringIO()
        csv.writer(out, delimiter=";").writerows([header, *([*r[:3], translate(r)] for r in rows)])
        file = upload("ar.csv", out.getvalue().encode("utf-16"))
        return arabic.open("design-language", "ar-EG", form="upload-seen")({"upload-file": file})

    refused = send(lambda row: row[2].replace("{duration}", "{مدة}")).text
    assert refused.count("Keep {duration}") == sum("{duration}" in row[2] for row in rows) > 1
    assert stored(arabic, "text") == {}
    send(lambda row: f"ع{row[2]}")
    assert not any(each.untranslated for each in lines_of(arabic.document, "ar-EG"))
    consent = arabic.document["sections"][0]["text"]
    assert stored(arabic, "text")[consent] == f"ع{consent}"

    before, workbook = arabic.document, arabic.get("design-language-table", "ar-EG").content
    again = arabic.open("design-language", "ar-EG", form="upload-seen")
    assert "translations are in the draft" in again({"upload-file": upload("a", workbook)}).text
    assert (arabic.document, arabic.faults) == (before, [])


def test_rewording_the_english_screens_stores_only_what_differs(short):
    short.open("design-screens", "en")()
    assert "en" not in short.document["translations"]
    short.open("design-screens", "en")({"line-title": "Survey"})
    assert short.document["translations"]["en"]["wording"] == {"title": "Survey"}


def test_french_is_offered_with_the_bundled_texts_translated_and_is_previewed_so(short):
    short.client.post(short.address("design-remove-language", "fr"))
    assert re.search(r'name="code"\s+value="fr"', short.get("design-languages").text)
    short.open("design-languages")(name="Français", code="fr")
    short.open("design-section", "consent")(title="Our own heading")
    texts = [each for each in lines_of(short.document, "fr") if each.part == "text"]
    assert [each.original for each in texts if each.untranslated] == ["Our own heading"]
    assert '"Douleur"' in short.get("design-preview", language="fr").text


def test_a_reworded_text_offers_its_earlier_translation_without_using_it(arabic):
    arabic.open("design-texts", "ar-EG")({f"line-{line(arabic, 'Before we begin').key}": "قبل"})
    arabic.open("design-section", "consent")(title="Before we begin today")
    assert line(arabic, "Before we begin today").untranslated
    assert "قبل" in arabic.get("design-texts", "ar-EG", left="").text
    assert "Avant de commencer" in arabic.get("design-texts", "fr", left="").text


def test_rewording_the_english_screens_points_to_the_translations_left_behind(arabic):
    arabic.open("design-screens", "ar-EG")({"line-title": "مقابلة"})
    saved = arabic.open("design-screens", "en")({"line-title": "Our survey"})
    assert "العربية translates the earlier words. Check title." in saved.text
    assert "Français has 1 untranslated line" in arabic.get("design-publish").text
    [left] = [each for each in lines_of(arabic.document, "fr") if each.untranslated]
    assert left.original == "Our survey"
    arabic.open("design-screens", "fr")({"line-title": left.outdated})
    assert "Français has" not in arabic.get("design-publish").text
