from ipaddress import ip_address

import pytest
from django.contrib.auth.models import User

from chanceboard.hosting import address
from chanceboard.hosting.address import Address
from chanceboard.hosting.address_changes import ADDRESS_FILE, AddressRecord
from chanceboard.hosting.local import address_watch
from chanceboard.hosting.local.address_watch import AddressWatch
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from tests.support.staff import client_of, member


@pytest.fixture
def network(monkeypatch):
    """The computer's addresses, for a test to change."""
    numbers = ["192.0.2.7"]
    monkeypatch.setattr(address, "own_addresses", lambda _: list(map(ip_address, numbers)))
    monkeypatch.setattr(address_watch, "PAUSE", 0)
    return numbers


@pytest.fixture
def record(tmp_path):
    return AddressRecord(tmp_path / "addresses.json")


@pytest.fixture
def start(network, record):
    return lambda host="0.0.0.0", port=8000: AddressWatch(Address.of(host, port), record)


def test_a_change_while_running_is_told_once_and_ends_when_the_address_is_back(start, network):
    watch = start()
    assert watch.news() == ""
    network[:] = ["192.0.2.9"]
    warning = watch.news()
    assert "no longer at http://192.0.2.7:8000. It is now at http://192.0.2.9:8000." in warning
    assert "Save a rescue file" in warning
    assert "give this computer 192.0.2.7 again" in warning
    assert watch.news() == ""
    network.append("192.0.2.7")
    assert watch.news() == "Chanceboard can now be reached at http://192.0.2.7:8000"


def test_a_chosen_address_that_goes_is_noticed_too(start, network):
    watch = start("192.0.2.7")
    watch.news()
    network.clear()
    assert "no longer at http://192.0.2.7:8000. Answers" in watch.news()


@pytest.mark.parametrize(
    ("before", "after", "way_back"),
    [
        (("0.0.0.0", 8000), ("0.0.0.0", 8001), "with --host 0.0.0.0 --port 8000."),
        (("0.0.0.0", 8000), ("127.0.0.1", 8000), "with --host 0.0.0.0 --port 8000."),
        (("127.0.0.1", 8000), ("127.0.0.1", 8001), "start Chanceboard with --port 8000."),
        (("::1", 8000), ("127.0.0.1", 8000), "with --host ::1 --port 8000."),
    ],
)
def test_every_later_start_gives_the_options_that_bring_it_back(start, before, after, way_back):
    start(*before).news()
    assert way_back in start(*after).news()
    assert way_back in start(*after).news()


def test_gaining_an_address_is_no_cause_for_a_warning(start):
    start("127.0.0.1").news()
    assert start("0.0.0.0").news() == start("0.0.0.0").news() == ""


@pytest.mark.parametrize("text", ["", "[]", '{"current": [7], "lost": []}', '{"current": ["x"]}'])
def test_a_damaged_record_is_begun_again(start, record, text):
    record.path.write_text(text)
    assert start("127.0.0.1").news() == ""
    assert record.read().current == ["http://127.0.0.1:8000"]


def test_a_record_that_cannot_be_written_does_not_stop_the_server(start, record):
    record.path.mkdir()
    assert start().news() == ""


def test_administrators_see_the_warning_until_the_sites_own_removes_it(
    db, client, start, record, monkeypatch
):
    start(port=8000).news()
    start(port=8001).news()
    monkeypatch.setenv(ADDRESS_FILE, str(record.path))
    study = create_study(slug="ours", protocol=load_protocol("short"), by=None)
    site = client_of(User.objects.create_superuser("root"))
    staff = [client_of(member(study, role)) for role in ("administrator", "analyst")]

    def warned():
        pages = [asker.get("/", follow=True).text for asker in (site, *staff, client)]
        return ["http://192.0.2.7:8000" in page and "Save a rescue file" in page for page in pages]

    assert warned() == [True, True, False, False]
    site.post("/site/lost-addresses/forget/")
    assert not any(warned())
    assert start(port=8001).news() == ""
