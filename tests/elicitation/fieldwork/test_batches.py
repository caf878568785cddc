from importlib import import_module

import pytest
from django.apps import apps

from elicitation.fieldwork.actions.quality import restore, set_aside
from elicitation.fieldwork.models import BatchCount, Measurement
from elicitation.fieldwork.queries.quality import by_interviewer
from scoring.exchange.actions.withdrawing import withdraw
from tests.support.fieldwork import Entrant
from tests.support.rebuilding import rebuild

UPGRADE = import_module("elicitation.fieldwork.migrations.0005_who_counts")


def batches(study):
    [group] = by_interviewer(study, live=False)
    return [{each.id for each in batch.interviews} for batch in group.batches]


def reasons(people):
    for each in people:
        each.refresh_from_db()
    return [each.set_aside_reason for each in people]


def test_an_interview_never_leaves_its_batch(study, interviewer):
    older = Entrant(study, by=interviewer)
    ten = [Entrant(study, by=interviewer).finish().interview for _ in range(10)]
    first = {each.pk for each in ten}
    assert by_interviewer(study, live=False)[0].failed_batches == 1, "at a second a choice"

    withdraw(interview=ten[-1], by=None)
    set_aside(study=study, interviews=[ten[0].pk, ten[1].pk], reason="Rushed", by=None)
    restore(study=study, interviews=[ten[0].pk], by=None)
    rebuild(interview=ten[2])
    older.finish()
    assert batches(study) == [first - {ten[-1].pk}, {older.interview.pk}]
    assert BatchCount.objects.get().count == 11


def test_an_upgrade_keeps_the_batches_that_were_shown_and_flags_speeding(study, interviewer):
    people = [Entrant(study, by=interviewer) for _ in range(11)]
    for number, each in enumerate(people):
        # A test is one transaction, in which the database's clock need not move.
        began = study.created_at.replace(microsecond=number)
        study.interviews.filter(pk=each.interview.pk).update(started_at=began)
    for each in reversed(people):
        each.finish()
    today = dict(Measurement.objects.values_list("pk", "figures"))
    for pk, figures in today.items():
        released = {name: x for name, x in figures.items() if name != "untimed"} | {"flags": None}
        Measurement.objects.filter(pk=pk).update(batch=1, figures=released)
    BatchCount.objects.all().delete()

    UPGRADE.number_batches(apps, None)
    UPGRADE.flag_speeding(apps, None)
    assert dict(Measurement.objects.values_list("pk", "figures")) == today
    ids = [each.interview.pk for each in people]
    newest = Entrant(study, by=interviewer).finish().interview.pk
    assert batches(study) == [set(ids[:10]), {ids[10], newest}]


@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize("own_reason", ["Drunk", "Rushed"])
def test_restoring_a_batch_leaves_one_that_was_set_aside_by_itself(
    study, administrator, own_reason, upgraded
):
    people = [Entrant(study).finish().interview for _ in range(3)]
    ids = [each.pk for each in people]
    set_aside(study=study, interviews=ids[:1], reason=own_reason, by=None)
    set_aside(study=study, interviews=ids, reason="Rushed", by=None)
    if upgraded:
        study.interviews.update(set_aside_at=None)
        UPGRADE.date_settings_aside(apps, None)
    page = administrator.get("/studies/pilot/quality/of/self-completed/").text
    assert (page.count("Restore it"), page.count("Restore them")) == (1, 1)
    form = {"do": "restore", "interview": ids}
    said = administrator.post("/studies/pilot/quality/set-aside/", form, follow=True).text
    assert "Restored 2 interviews. Left 1 set aside for another reason." in said
    assert reasons(people) == [own_reason, "", ""]


def test_a_page_left_open_restores_nothing_that_was_set_aside_since(study, administrator):
    interview = Entrant(study).finish().interview
    chosen = {"study": study, "interviews": [interview.pk], "by": None}
    set_aside(**chosen, reason="Rushed")
    page = administrator.get(interview.get_absolute_url()).text
    at = page.partition('name="set_aside_at" value="')[2].partition('"')[0]
    form = {"do": "restore", "interview": interview.pk, "set_aside_at": at}
    administrator.post("/studies/pilot/quality/set-aside/", form)
    assert reasons([interview]) == [""]
    set_aside(**chosen, reason="Drunk")
    for moment in (at, "not a time"):
        administrator.post("/studies/pilot/quality/set-aside/", form | {"set_aside_at": moment})
    assert reasons([interview]) == ["Drunk"]
