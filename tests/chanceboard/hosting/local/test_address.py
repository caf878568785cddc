from socket import AF_INET, AF_INET6
from types import SimpleNamespace as Record

import psutil
import pytest

from chanceboard.hosting.address import Address
from elicitation.errors import InputError


@pytest.mark.parametrize(
    ("host", "url", "allowed"),
    [
        ("localhost", "http://127.0.0.1:80", "localhost,127.0.0.1"),
        ("[::1]", "http://[::1]:80", "localhost,[::1]"),
        ("0.0.0.0", "http://127.0.0.1:80", "*,127.0.0.1"),
    ],
)
def test_only_a_server_on_a_network_answers_to_any_name(host, url, allowed):
    address = Address.of(host, 80)
    assert (address.url, address.allowed_hosts("")) == (url, allowed)


def test_chosen_host_names_replace_the_wildcard():
    assert Address.of("0.0.0.0", 80).allowed_hosts("laptop.test") == "laptop.test,127.0.0.1"


def test_a_host_that_is_no_address_is_refused():
    with pytest.raises(InputError, match="'laptop' is not an IP address"):
        Address.of("laptop", 80)


def test_tablets_are_shown_only_addresses_that_they_can_use(monkeypatch):
    interfaces = {
        "loopback": [(AF_INET, "127.0.0.1")],
        "wifi": [(AF_INET, "192.0.2.7"), (AF_INET6, "fe80::1%wifi")],
        "unplugged": [(AF_INET, "192.0.2.8")],
    }
    addresses = {k: [Record(family=f, address=a) for f, a in v] for k, v in interfaces.items()}
    states = {name: Record(isup=name != "unplugged") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert Address.of("0.0.0.0", 80).network_urls() == ["http://192.0.2.7:80"]
    assert Address.of("127.0.0.1", 80).network_urls() == []
