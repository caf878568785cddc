import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicitation.fieldwork.actions.cases import add_cases
from elicitation.fieldwork.models import Contact
from elicitation.fieldwork.queries.dispositions import count_dispositions
from elicitation.fieldwork.queries.places import count_places
from elicitation.fieldwork.sample_list import Listed
from elicitation.studies.actions import go_live
from tests.support.fieldwork import ANOTHER, FEMALE, MALE, Entrant, quota_on
from tests.support.staff import client_of, member

STUDY = "/studies/pilot/"
FIELD = f"{STUDY}fieldwork/"
EVERYONE = {"administrator", "analyst", "interviewer", "facilitator"}


@pytest.mark.parametrize("role", [*sorted(EVERYONE), None])
def test_each_page_opens_to_its_roles_alone(study, case, role):
    quota, interview = quota_on(study, "sex"), Entrant(study).finish().interview
    pages = {
        "fieldwork/": EVERYONE,
        "fieldwork/cases/": {"administrator", "interviewer"},
        "quality/": {"administrator", "analyst"},
        "quality/of/self-completed/": {"administrator", "analyst"},
        f"interviews/{interview.pk}/withdraw/": {"administrator"},
    }
    for page in ("quotas", f"quotas/{quota.pk}", "cases/add", "links", "links/open", "rescue"):
        pages[f"fieldwork/{page}/"] = {"administrator"}
    client = client_of(member(study, role, "asker"))
    for page, roles in pages.items():
        response = client.get(STUDY + page)
        assert response.status_code == (200 if role in roles else 403 if role else 404), page
        assert ("Zoë" in response.text) == ((role, page) == ("administrator", "fieldwork/cases/"))


def test_a_case_belongs_to_its_own_interviewer(study, interviewer, case):
    own, other = client_of(interviewer), client_of(member(study, "interviewer", "other"))
    address = case.get_absolute_url()
    assert "&lt;b&gt;Zoë" in own.get(address).text
    assert own.post(address, {"name": "X"}).status_code == 403
    assert {other.post(address + x).status_code for x in ("", "start/", "attempt/")} == {404}
    first, second = (own.post(f"{address}start/", {"language": "fr"}).url for _ in "12")
    assert first == second == f"/interview/#{study.interviews.get(language='fr').pk}"
    own.post(f"{address}attempt/", {"disposition": "broke-off"})
    assert count_dispositions(study, live=False) == {"broke-off": 1}


def test_quotas_are_set_in_forms_with_numbers_as_people_type_them(study, administrator):
    def post(address, **form):
        return administrator.post(address, form, follow=True).text

    post(f"{FIELD}quotas/", do="target", target="1 000", idle_minutes="30")
    add = {"do": "add", "questions": ["age"]}
    assert "lowest to highest" in post(f"{FIELD}quotas/", **add, **{"starts-age": "65, 30"})
    assert "30 and over" in post(f"{FIELD}quotas/", **add, **{"starts-age": "30"})
    assert "already a quota on age" in post(f"{FIELD}quotas/", **add, **{"starts-age": "40"})
    address = f"{FIELD}quotas/{study.quotas.get().pk}/"
    save = {"do": "save", "basis": "shares", "enforced": "on", "cell-0": "20,5"}
    assert "add up to 80.5" in post(address, **save, **{"cell-1": "60"})
    post(address, **save, **{"cell-1": "79.5 %"})
    study.refresh_from_db()
    assert study.quotas.get().rule.targets(study.target) == [205, 795]
    post(address, do="upload", file=SimpleUploadedFile("p.csv", b"age,people\n18-29,1\n30+,3"))
    assert study.quotas.get().rule.amounts == (25, 75)
    counts = save | {"basis": "counts", "cell-0": "3", "cell-1": "4"}
    assert "target of 1,000 cannot be reached" in post(address, **counts)
    assert "The quota is deleted" in post(f"{address}delete/")


def test_the_response_rate_leaves_out_those_not_wanted_and_those_not_done(
    study, case, administrator
):
    for _ in "123":
        Entrant(study).finish()
    Entrant(study), Entrant(study, age=17)
    for name in ("refused", "not-reached", "over-quota"):
        administrator.post(f"{FIELD}cases/attempt/", {"disposition": name})
    assert re.search(r"<dt>Response rate</dt>\s*<dd>\s*60%\s*</dd>", administrator.get(FIELD).text)
    assert count_dispositions(study, live=False).total() == 9


def test_an_unchanged_board_costs_one_query_beyond_the_check_of_who_asks(
    study, administrator, django_assert_max_num_queries, monkeypatch
):
    monkeypatch.setattr("elicitation.fieldwork.views.board._REDRAWN_EVERY", 10**12)
    seen = {"If-None-Match": f'"{administrator.get(FIELD).context["stamp"]}"'}
    with django_assert_max_num_queries(4):
        assert administrator.get(FIELD, headers=seen).status_code == 304
    Entrant(study)
    assert administrator.get(FIELD, headers=seen).context["board"].overall.in_progress == 1


def test_no_page_costs_more_queries_as_the_study_grows(study, interviewer, case, administrator):
    quota_on(study, "age", "sex", amounts=(20, 20, 10, 20, 20, 10))
    pages = [FIELD, f"{FIELD}cases/", f"{STUDY}quality/", f"{STUDY}quality/of/{interviewer.pk}/"]
    asked = [*((administrator, page) for page in pages), (client_of(interviewer), "/api/v1/kit")]

    def grow_and_count(people):
        for _ in range(people):
            code = Entrant(study, by=interviewer).finish().interview.code
            Entrant(study, by=interviewer)
            add_cases(study=study, listed=[Listed(code, interviewer.pk, {"name": "A"})], by=None)
        counts = []
        for client, page in asked:
            client.get(page)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            counts.append(len(queries))
        return counts

    few = grow_and_count(1)
    assert grow_and_count(5) == few
    assert max(few) <= 23


def test_a_sample_list_is_added_once_assigned_and_erased(study, interviewer, administrator):
    def change(query="", **form):
        return administrator.post(f"{FIELD}cases/change/{query}", form, follow=True).text

    for expected in ("Added 3 cases", "listed already: 3 cases"):
        file = SimpleUploadedFile("list.csv", b"id,address\n01,Leeds\n02,Leeds\n03,York")
        form = {"do": "upload", "file": file}
        assert expected in administrator.post(f"{FIELD}cases/add/", form, follow=True).text
    assert "Tick at least one" in change(do="delete", case="nonsense")
    change("?q=leeds", do="assign", interviewer="interviewer", all="on")
    assert sorted(map(str, study.cases.filter(interviewer=interviewer))) == ["01", "02"]
    change("?whose=(nobody)", do="erase", all="on")
    assert set(Contact.objects.values_list("address", flat=True)) == {"Leeds"}
    go_live(study=study, by=None)
    tried = study.cases.get(reference="01")
    administrator.post(f"{tried.get_absolute_url()}attempt/", {"disposition": "refused"})
    assert "Deleted 2 cases. Kept 1" in change(do="delete", all="on")


def test_a_batch_set_aside_leaves_the_export_until_it_is_restored(study, administrator):
    ids = [Entrant(study).finish().interview.pk for _ in "123"][:2]

    def exported(**form):
        form |= {"interview": ids, "next": "https://elsewhere.example/"}
        assert administrator.post(f"{STUDY}quality/set-aside/", form).url == f"{STUDY}quality/"
        return b"".join(administrator.get(f"{STUDY}valuations.csv")).count(b"\n") - 1

    assert [exported(reason=" "), exported(reason="Rushed"), exported(do="restore")] == [3, 1, 3]


def test_an_administrator_confirms_a_withdrawal(study, administrator):
    address = f"{Entrant(study).finish().interview.get_absolute_url()}withdraw/"
    assert "cannot be undone" in administrator.get(address).text
    assert study.valuations.exists()
    assert "have been erased" in administrator.post(address, follow=True).text
    assert (study.valuations.count(), study.audit.latest("pk").by.username) == (0, "administrator")


def test_shares_count_cells_that_have_no_number_and_the_comparison_allows_for_them(
    study, administrator
):
    quota_on(study, "sex", basis="counts", amounts=(20, 10, None))
    for sex in (FEMALE, FEMALE, MALE, None):
        Entrant(study, sex=sex).finish()
    assert "have no number" not in administrator.get(FIELD).text
    Entrant(study, sex=ANOTHER).finish()
    (quota,) = count_places(study, live=False).quotas
    assert [cell.sample for cell in quota.cells] == [0.5, 0.25, 0.25]
    assert [cell.population for cell in quota.cells] == [2 / 3, 1 / 3, None]
    page = administrator.get(FIELD).text
    assert "Complete in cells that have no number: 1." in page
    # Women and men are two to one, as in the population, so each bar ends at its mark.
    bars = re.findall(r'<rect y="20%" width="(.*?)"', page)
    assert re.findall(r'<line x1="(.*?)"', page) == bars[:2]
    assert len(bars) == 3
