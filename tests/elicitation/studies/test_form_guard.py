"""Every staff form is guarded against being sent twice, and against undoing a colleague's save."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template import RequestContext, Template
from django.urls import path, reverse
from django.utils import timezone

from chanceboard import urls
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from elicitation.studies.form_guard.guard import SHOWN, TICKET
from elicitation.studies.keys import digest_of
from elicitation.studies.models import FormReceipt, Study, Token
from scoring.results.actions.analyses import add_analysis
from tests.support.accounts import PASSWORD, app_code, with_password
from tests.support.crawling import Page
from tests.support.drafts import upload
from tests.support.staff import client_of, member


@pytest.fixture
def study(db):
    return create_study(slug="ours", protocol=load_protocol("short"), by=None)


@pytest.fixture
def ann(study):
    return client_of(with_password(member(study, "administrator", "ann")))


@pytest.fixture
def bob(study):
    return client_of(member(study, "administrator", "bob"))


@pytest.fixture
def analysis(study):
    return add_analysis(study=study, name="Ours", model="ols", options={}, by=None)


def form_in(response, having, which=-1):
    """A function that sends the page's form with some fields changed."""
    forms = Page(response.wsgi_request.get_full_path(), response.text).forms
    _, action, values, _ = [form for form in forms if having in form[2]][which]

    def send(headers=None, **typed):
        return response.client.post(action, values | typed, headers=headers)

    return send


def settings_of(client, analysis, query=""):
    address = reverse("analysis-settings", args=["ours", analysis.pk])
    return form_in(client.get(address + query), "name")


def saved(analysis):
    analysis.refresh_from_db()
    return analysis.name, analysis.options.get("bootstrap")


def told(response):
    """The rows of the table of changes."""
    assert response.status_code == 409
    rows = re.findall(r'<th scope="row">.*?</tr>', response.text, re.DOTALL)
    return [" ".join(re.sub("<.*?>", " ", row).split()) for row in rows]


@pytest.mark.parametrize(("button", "left"), [(0, ("Ann's", "200")), (1, ("Bob's", "200"))])
def test_a_second_save_is_told_of_the_first_and_may_keep_or_undo_it(
    ann, bob, analysis, button, left
):
    analysis.name = "Bob's"
    analysis.save()
    first, second = settings_of(ann, analysis), settings_of(bob, analysis)
    assert first(name="Ann's").status_code == 302
    warning = second(bootstrap="200")
    assert told(warning) == ["Name Ann&#x27;s Bob&#x27;s (you did not change this)"]
    assert saved(analysis)[0] == "Ann's"
    assert form_in(warning, "name", button)().status_code == 302
    assert saved(analysis) == left


def test_a_third_save_during_the_warning_is_told_too(ann, bob, analysis):
    second = settings_of(bob, analysis)
    settings_of(ann, analysis)(name="One")
    warning = second(name="Mine")
    assert "Save only what I changed" not in warning.text
    settings_of(ann, analysis)(name="Two")
    assert told(form_in(warning, "name")()) == ["Name Two Mine"]


def test_making_the_same_change_needs_no_warning(ann, bob, analysis):
    first, second = settings_of(ann, analysis), settings_of(bob, analysis)
    assert [send(name="Same").status_code for send in (first, second)] == [302, 302]


def test_a_corrected_form_is_compared_with_what_is_saved_and_not_what_was_typed(ann, bob, analysis):
    refused = settings_of(bob, analysis)(name="Typed", bootstrap="many")
    assert form_in(refused, "name")(bootstrap="200").status_code == 302
    refused = settings_of(bob, analysis)(bootstrap="many")
    settings_of(ann, analysis)(name="Hers")
    assert told(form_in(refused, "name")(bootstrap="300"))[0].startswith("Name Hers Typed")


@pytest.mark.parametrize("query", ["", "?model=ols"])
def test_a_change_of_model_is_told_and_saving_anyway_brings_back_the_one_shown(
    ann, bob, analysis, query
):
    second = settings_of(bob, analysis, query)
    assert settings_of(ann, analysis, "?model=tobit")().status_code == 302
    warning = second(name="Mine")
    assert told(warning)[0].startswith("Model ")
    assert "Save only what I changed" not in warning.text
    form_in(warning, "name")()
    assert (saved(analysis)[0], analysis.model) == ("Mine", "ols")


def test_a_form_without_the_guards_fields_works_as_it_did(ann, study):
    for _ in range(2):
        ann.post(reverse("links", args=["ours"]), {"whom": "new", "count": 2, "output": "table"})
    assert (study.cases.count(), FormReceipt.objects.count()) == (4, 0)


def test_the_warning_asks_for_a_password_again_and_does_not_hand_it_back(ann):
    address = reverse("change-email")
    first, second = (form_in(ann.get(address), "email") for _ in range(2))
    first(email="one@example.org", password=PASSWORD)
    warning = second(email="two@example.org", password=PASSWORD)
    assert (len(told(warning)), PASSWORD in warning.text) == (1, False)
    form_in(warning, "email")(password=PASSWORD)
    assert User.objects.get(username="ann").email == "two@example.org"


def test_pausing_a_study_is_told_that_a_colleague_has_closed_it(ann, study):
    forms = Page("/", ann.get(reverse("study-status", args=["ours"])).text).forms
    address = reverse("set-intake", args=["ours"])
    [values] = [values for _, action, values, _ in forms if action == address]
    Study.objects.update(intake="closed")
    warning = ann.post(address, values | {"intake": "paused"})
    assert told(warning) == ["New interviews Closed As it was before"]


def stored_text():
    with connection.cursor() as cursor:
        rows = []
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT t::text FROM "{table}" t')
            rows += cursor.fetchall()
    return str(rows)


def test_a_reloaded_sheet_adds_no_case_and_its_links_still_work(ann, study):
    send = form_in(ann.get(reverse("links", args=["ours"])), "count")
    shown = re.findall(r"<code>http\S+?([\w-]{32})</code>", send(count=2).text)
    assert "That was done already" in send(count=2).text
    digests = set(study.cases.values_list("link_digest", flat=True))
    assert (len(shown), set(map(digest_of, shown))) == (2, digests)
    assert not any(secret in stored_text() for secret in shown)
    # Other values, or the form opened afresh, ask for more.
    send(count=1)
    form_in(ann.get(reverse("links", args=["ours"])), "count")(count=2)
    assert study.cases.count() == 5


@pytest.mark.parametrize("route", ["people", "api-tokens"])
def test_a_reloaded_invitation_or_token_makes_no_other(ann, route):
    send = form_in(ann.get(reverse(route, args=["ours"])), "name")
    assert [send(name="One", role="analyst").status_code for _ in range(2)] == [200, 409]
    assert Token.objects.count() == 1


def test_reloaded_recovery_codes_are_not_replaced(ann):
    page = ann.get(reverse("two-factor"))
    typed = {"password": PASSWORD, "code": app_code(page.context["key"])}
    for send in (form_in(page, "code"), None):
        send = send or form_in(ann.get(reverse("two-factor")), "password")
        assert send(**typed).context["codes"]
        digests = set(Token.objects.values_list("digest"))
        assert send(**typed).status_code == 409
        assert set(Token.objects.values_list("digest")) == digests


def test_a_second_press_leads_where_the_first_did(ann, study):
    send = form_in(ann.get(reverse("interviews", args=["ours"])), "hand_over")
    assert send()["Location"] == send()["Location"]
    assert study.interviews.count() == 1


LATER = """<form method="post">{% csrf_token %}
<label for="t">Title</label><textarea id="t" name="title">{{ title }}</textarea>
<label>Table <input type="file" name="table"></label></form>"""


@pytest.fixture
def later(settings, ann):
    """A form that is added later, whose view knows nothing of the guard. Gives what it has read."""
    read = []

    def view(request):
        if request.method == "POST":
            read.append(request.FILES["table"].read() if request.FILES else None)
            with transaction.atomic():
                Study.objects.update(title=request.POST["title"])
                transaction.set_rollback(request.POST["title"] == "Refused")
            return redirect(request.POST["to"]) if "to" in request.POST else HttpResponse("Done")
        context = RequestContext(request, {"title": Study.objects.get().title})
        return HttpResponse(Template(LATER).render(context))

    settings.ROOT_URLCONF = type("", (), {"urlpatterns": [path("later", view), *urls.urlpatterns]})
    return read


def test_an_upload_is_a_repeat_only_if_its_content_is_the_same(ann, later):
    send = form_in(ann.get("/later"), "title")
    for content in ("one", "one", "two"):
        send(table=upload("a.csv", content))
    assert later == [b"one", b"two"]


def test_the_warning_asks_for_an_upload_again(ann, later):
    send = form_in(ann.get("/later"), "title")
    Study.objects.update(title="Two\nlines")
    warning = send(title="Mine", table=upload("a.csv", "one"))
    assert told(warning) == ["Title Two lines Mine"]
    assert re.search(r'type="file"\s+name="table"\s+required', warning.text)
    form_in(warning, "title")(table=upload("a.csv", "one"))
    assert later == [b"one"]


def test_a_change_that_was_rolled_back_may_be_tried_again(ann, later):
    send = form_in(ann.get("/later"), "title")
    assert [send(title="Refused").text for _ in range(2)] == ["Done", "Done"]


def test_a_form_that_htmx_leaves_on_the_page_is_not_warned_of_its_own_saves(ann, later):
    send, htmx = form_in(ann.get("/later"), "title"), {"HX-Request": "true"}
    renewed = {SHOWN: send(htmx, title="One")["Form-Shown"], TICKET: "another"}
    assert send(htmx, title="Two", **renewed).text == "Done"
    warning = send(htmx, title="Three", **renewed)
    assert (warning.status_code, warning["HX-Retarget"], len(later)) == (200, "body", 2)


def test_a_receipt_keeps_no_secret_from_a_redirect_and_is_deleted_in_time(ann, later):
    FormReceipt.objects.create(key="old", at=timezone.now() - timedelta(days=91))
    form_in(ann.get("/later"), "title")(to="/join/#" + "s" * 32)
    assert list(FormReceipt.objects.values_list("location", flat=True)) == [""]


def at_once(*jobs):
    ready = Barrier(len(jobs))

    def run(job):
        ready.wait()
        try:
            return job().status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as threads:
        return sorted(threads.map(run, jobs))


@pytest.mark.django_db(transaction=True)
def test_forms_that_arrive_together_on_two_connections_are_taken_in_turn(ann, bob, study, analysis):
    send = form_in(ann.get(reverse("links", args=["ours"])), "count")
    assert at_once(send, send, send) == [200, 409, 409]
    assert study.cases.count() == 12
    first, second = settings_of(ann, analysis), settings_of(bob, analysis)
    assert at_once(lambda: first(name="One"), lambda: second(name="Two")) == [302, 409]
