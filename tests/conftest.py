import gc
import os
from pathlib import Path

import pytest
from django.core.cache import cache
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Imported by name, as only a conftest's fixtures override those of pytest-django.
from tests.support.database import django_db_keepdb, django_db_modify_db_settings  # noqa: F401

pytest_plugins = ["tests.support.browser", "tests.support.server"]
SERVER_FIXTURES = {"server", "start_server"}

# Playwright's sync API leaves an event loop running, which Django mistakes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

# Hypothesis mixes in constants from whichever of our modules are loaded. Its examples would then
# depend on the tests that ran before, and differ from run to run in spite of the seed.
providers._get_local_constants = providers.Constants

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.register_profile(
    "thorough", settings.get_profile("repeatable"), derandomize=False, max_examples=2000
)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def _forget_request_rates():
    """Every test client has the same address, so one test would spend the next one's allowance."""
    cache.clear()


@pytest.fixture(scope="session")
def survey():
    """The 1993 UK time trade-off survey, which is not ours to ship."""
    path = Path(__file__).resolve().parents[2] / "shared/data/mvh-1993-tto.csv"
    if not path.exists():
        pytest.skip("the real survey is not at ../shared/data/mvh-1993-tto.csv")
    return path


def pytest_sessionstart():
    # With every library loaded, each pass of the garbage collector is slow.
    gc.set_threshold(50_000, 20, 20)


def pytest_collection_finish():
    gc.freeze()


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="only the tests that need no web server, worker or browser",
    )


def starts_servers(item):
    """`fixturenames` also lists what a test's fixtures use in their turn."""
    uses = SERVER_FIXTURES & set(item.fixturenames)
    return bool(uses or item.get_closest_marker("starts_servers"))


def is_quick(item):
    needs_more = starts_servers(item) or "browser" in item.fixturenames
    return not (needs_more or item.get_closest_marker("sweep"))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    yield
    if config.getoption("quick"):
        left_out = {item for item in items if not is_quick(item)}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]
    # Files that start servers go first, so that a parallel run does not end waiting for one.
    slow = {item.path for item in items if starts_servers(item)}
    items.sort(key=lambda item: item.path not in slow)
