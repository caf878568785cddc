import json

import pytest

from tests.browser.driver import Runner
from tests.browser.protocols import PROTOCOLS
from tests.support.studies import Started, new_slug

CREATE = """
    import json
    from django.conf import settings
    from django.contrib.auth.models import User
    from elicitation.protocols.files import load_protocol, parse_protocol
    from elicitation.studies.actions import create_study

    print(settings.CSRF_COOKIE_NAME)
    user, _ = User.objects.get_or_create(username="site-administrator", is_superuser=True)
    for slug, given in json.loads({given!r}).items():
        protocol = load_protocol(given) if isinstance(given, str) else parse_protocol(given, slug)
        create_study(slug=slug, protocol=protocol, by=user)
"""
CSRF = "c" * 32


@pytest.fixture(scope="session")
def runner_studies(server):
    """One study for each of the small protocols, made by one process, and the CSRF cookie."""
    slugs = {name: new_slug() for name in PROTOCOLS}
    given = json.dumps({slugs[name]: protocol for name, protocol in PROTOCOLS.items()})
    return slugs, server.python(CREATE.format(given=given)).strip()


@pytest.fixture
def new_interview(server, runner_studies):
    """`new_interview(page, name)` signs the page in, and starts an interview without opening it."""
    slugs, csrf_cookie = runner_studies

    def new_interview(page, name, mode="guided", seed=1):
        server.sign_in(page)
        page.context.add_cookies([{"name": csrf_cookie, "value": CSRF, "url": server.url}])
        slug = slugs[name]
        reply = page.request.post(
            f"{server.url}/api/v1/studies/{slug}/interviews",
            data={"mode": mode, "seed": seed},
            headers={"X-CSRFToken": CSRF},
        )
        assert reply.status == 201, reply.text()
        if mode == "self":
            page.context.clear_cookies()
        return Started(server, slug, reply.json()["id"], reply.json()["url"])

    return new_interview


@pytest.fixture
def begin(new_interview, request):
    """`begin(name)`: the runner on a tablet, or on `page`, and its stored interview."""

    def begin(name, page=None, *, hurried=True, briefing=None, **options):
        page = page or request.getfixturevalue("tablet")
        interview = new_interview(page, name, **options)

        def alter(route):
            route.fulfill(json=route.fetch().json() | briefing)

        if briefing:
            page.route(f"**/interviews/{interview.id}", alter)
        return Runner(page, interview.url, hurried=hurried), interview

    return begin
