"""Schemathesis sends every route what its schema allows, and what it does not."""

from contextlib import contextmanager

import pytest
import schemathesis
from django.conf import settings
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given
from hypothesis import settings as limits
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from elicitation.fieldwork.actions.cases import add_cases
from elicitation.fieldwork.actions.links import issue_personal_links
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.fieldwork.sample_list import Listed
from elicitation.fieldwork.signatures import sign_interview
from elicitation.panels.actions.joining import take_seat
from elicitation.panels.actions.pacing import open_panel
from elicitation.panels.links import display_key, seat_key
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from elicitation.studies.models import Member
from elicitation.valuation import ValuationRow
from tests.routes.walk import every_route
from tests.scoring.results.samples import analyse, bring, work
from tests.support.staff import client_of, member

EXAMPLES = 8
"""For each operation, of valid requests and again of invalid ones."""
CHECKS = (not_a_server_error, status_code_conformance, response_schema_conformance)
CSRF = "x" * 32
PLAIN = {"Accept-Encoding": "identity"}


class World:
    """Real ids and credentials, so that requests get past the guards to the code behind them."""

    def __init__(self, study):
        user = member(study, "administrator")
        session = client_of(user).session.session_key
        cookies = {settings.SESSION_COOKIE_NAME: session, settings.CSRF_COOKIE_NAME: CSRF}
        self.signed_in = {"headers": PLAIN | {"X-CSRFToken": CSRF}, "cookies": cookies}
        bring(study, [ValuationRow("007", "sg", 0.5, "22", duration=10)])
        analysis = analyse(study)
        work()
        guided, own = (start_interview(study=study, mode=m, by=user) for m in ("guided", "self"))
        add_cases(study=study, listed=[Listed("A1", None, {})], by=None)
        (link,) = issue_personal_links(study=study, cases=list(study.cases.all()), by=user)
        group = create_study(slug="group", protocol=load_protocol("clames-panel"), by=None)
        Member.objects.create(study=group, user=user, role="administrator")
        panel = open_panel(study=group, by=user, language=None)
        seat = take_seat(panel=panel, ticket="t" * 16, language="en", simulated=False, seed=1)
        self.ids = {
            "slug": study.slug,
            "number": analysis.pk,
            "import_id": study.imports.get().pk,
            "interview_id": guided.pk,
        }
        self.signed_copy = sign_interview(guided)
        self.special = {
            "/panels": (None, {"slug": "group", "panel": panel.number}),
            "/displays/": (display_key(panel), {"panel_id": panel.pk}),
            "/room": (seat_key(seat), {"interview_id": seat.interview_id}),
            "/withdrawal": (issue_key(interview=own), {"interview_id": own.pk}),
            "/link": (link, {}),
        }

    def way_into(self, path):
        secret, own = next((v for part, v in self.special.items() if part in path), (None, {}))
        ids = {
            name: str(value) for name, value in (self.ids | own).items() if f"{{{name}}}" in path
        }
        by_key = {"headers": PLAIN | {"Authorization": f"Bearer {secret}"}}
        return ids, by_key if secret else self.signed_in


@contextmanager
def one_connection():
    """As Django's own test client does, so that the test's transaction outlasts a request."""
    both = (signals.request_started, signals.request_finished)
    for signal in both:
        signal.disconnect(close_old_connections)
    try:
        yield
    finally:
        for signal in both:
            signal.connect(close_old_connections)


def statuses_of(operation, mode, world):
    ids, credentials = world.way_into(operation.path)
    seen = set()

    @limits(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode, path_parameters=ids))
    def send(case):
        case.headers, case.cookies = {}, {}
        if operation.path.endswith("/recovery") and isinstance(case.body, dict):
            case.body["signed_copy"] = world.signed_copy
        with transaction.atomic():
            response = case.call(**credentials)
            transaction.set_rollback(True)
        case.validate_response(response, checks=CHECKS)
        if response.status_code >= 400:
            assert {"code", "message"} <= set(response.json()["error"])
        seen.add(response.status_code)

    send()
    return seen


@pytest.mark.sweep
@pytest.mark.filterwarnings("ignore::hypothesis.errors.HypothesisWarning")
def test_no_route_gives_a_server_error_or_a_reply_unlike_its_schema(study):
    world = World(study)
    with one_connection():
        schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", WSGIHandler())
        operations = [each.ok() for each in schema.get_all_operations()]
        routes = {route.name for route in every_route() if route.is_api}
        assert len({each.path for each in operations}) == len(routes - {"api-schema", "api-docs"})
        never_let_in = []
        for operation in operations:
            seen = statuses_of(operation, schemathesis.GenerationMode.POSITIVE, world)
            if seen <= {401, 403, 404}:
                never_let_in.append(operation.label)
            if operation.body or operation.query:
                statuses_of(operation, schemathesis.GenerationMode.NEGATIVE, world)
    assert never_let_in == []
