"""Built from the URL configuration, so that no route can be missed. See declared.py."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.http import HttpResponse
from django.urls import path

from elicitation.studies.models import Study
from tests.routes import declared
from tests.routes.walk import Route, World, every_route

ROUTES = list(every_route())
LISTS = (declared.PUBLIC, declared.SIGNED_IN, declared.ONLY)
A_GET_MAY_WRITE = {"django_session", "studies_auditentry"}


@pytest.fixture(scope="module")
def first_world(django_db_setup, django_db_blocker):
    """Made once, inside a transaction in which each test's own is a savepoint."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield World()
        transaction.set_rollback(True)


@pytest.fixture
def world(first_world, db):
    return deepcopy(first_world)


def expected(route, method, asker):
    """The statuses that refuse this asker, or none if they are let in."""
    if route.name in declared.PUBLIC:
        return set()
    takes_tokens = route.is_api and route.name not in declared.TAKES_NO_TOKEN
    if asker == "anonymous" or (asker.endswith("token") and not takes_tokens):
        return {401} if route.is_api else {"sign in"}
    if route.roles:
        if asker.startswith("outside"):
            return {404}
        role = asker.removesuffix(" token").removeprefix("site ")
        return set() if role in route.roles_for(method) else {403}
    if route.name in declared.SIGNED_IN or asker in declared.ONLY[route.name][0]:
        return set()
    # A route that is for nobody with an account does not look at sessions.
    return {403, 404} if declared.ONLY[route.name][0] else {401, 404}


def faults_of(route, world):
    address, is_real = world.address(route)
    must_find = route.name not in declared.MAY_FIND_NOTHING | declared.PUBLIC and is_real
    tokens = world.tokens if route.is_api else ["administrator token"]
    for method in ("get", "post"):
        replies = {a: world.ask(a, method, address) for a in ["anonymous", *world.users, *tokens]}
        unsupported = any(
            reply.status_code == 405 and method.upper() not in reply["Allow"]
            for reply, _ in replies.values()
        )
        for asker, (reply, written) in replies.items():
            to_sign_in = reply.get("Location", "").startswith("/sign-in/?next=")
            status = "sign in" if to_sign_in else reply.status_code
            said = f"{method.upper()} as {asker} gave {status}"
            if refusals := expected(route, method, asker):
                if status not in refusals and not (unsupported and status == 405):
                    yield f"{said}, not {refusals}"
                if written:
                    yield f"{said}, and wrote to {written}"
            elif status in ("sign in", 401, 403, 500) or (status == 404 and must_find):
                yield f"{said}, though they are allowed"
            if method == "get" and written - A_GET_MAY_WRITE:
                yield f"{said}, and wrote to {written}"
            if route.is_api and reply.status_code >= 400 and "error" not in reply.json():
                yield f"{said}, not in the API's error shape"


@pytest.mark.sweep
@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)
def test_a_route_lets_in_only_whom_it_declares_and_its_get_changes_nothing(route, world):
    declarations = bool(route.roles) + sum(route.name in listed for listed in LISTS)
    assert declarations == 1, f"Give {route.pattern} roles, or list it in declared.py."
    assert list(faults_of(route, world)) == []


def test_the_lists_name_only_routes_that_exist():
    listed = set().union(*LISTS, declared.ROLES, declared.MAY_FIND_NOTHING)
    assert listed - {route.name for route in ROUTES} == set()


def test_the_walk_catches_an_unguarded_view_that_writes_on_get(world, settings):
    def careless(request, slug):
        return HttpResponse(Study.objects.update(title="Changed"))

    careless.roles = ("administrator",)
    settings.ROOT_URLCONF = type("Routes", (), {"urlpatterns": [path("<slug:slug>", careless)]})
    faults = list(faults_of(Route("/<slug:slug>", "careless", careless), world))
    assert "POST as analyst gave 200, not {403}" in faults
    assert "GET as administrator gave 200, and wrote to {'studies_study'}" in faults
