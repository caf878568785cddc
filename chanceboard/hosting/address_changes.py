"""Noticing that the server has lost an address by which devices knew it.

A browser keeps what a page stores under the page's exact address, port included. Work that is
still on a tablet is therefore out of sight at any new address.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock

from chanceboard.hosting.address import Address
from elicitation.tables.atomic import replacing

ADDRESS_FILE = "CHANCEBOARD_ADDRESS_FILE"
"""The variable by which the web server finds the record."""
MOST_LOST = 6


@dataclass
class Addresses:
    current: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class AddressWarning:
    headline: str
    steps: list[str]

    def __str__(self) -> str:
        numbered = (f"  {number}. {step}" for number, step in enumerate(self.steps, 1))
        return "\n".join([f"WARNING: {self.headline}", "", *numbered])


class AddressRecord:
    """A file that the supervisor keeps, and that the web server reads for its pages."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self) -> Addresses:
        """A record that is missing or damaged is an empty one. It must never stop a server."""
        try:
            stored = json.loads(self.path.read_bytes())
            return Addresses(*([_checked(url) for url in stored[k]] for k in ("current", "lost")))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return Addresses()

    def note(self, current: Sequence[str]) -> Addresses:
        """An address stays lost until it is back, or an administrator has dealt with it."""
        with self._editing() as addresses:
            known = dict.fromkeys([*addresses.current, *addresses.lost])
            addresses.lost = [url for url in known if url not in current][:MOST_LOST]
            addresses.current = list(current)
        return addresses

    def forget_lost(self) -> None:
        with self._editing() as addresses:
            addresses.lost = []

    @contextmanager
    def _editing(self) -> Iterator[Addresses]:
        with FileLock(self.path.with_suffix(".lock"), timeout=5):
            addresses = self.read()
            before = asdict(addresses)
            yield addresses
            if asdict(addresses) != before:
                with replacing(self.path) as draft:
                    draft.write_text(json.dumps(asdict(addresses)), "utf-8")


def warning_about(addresses: Addresses) -> AddressWarning | None:
    if not addresses.lost:
        return None
    # Another device is no better off for knowing this computer's name for itself.
    shared = [url for url in addresses.current if not _address_in(url).ip.is_loopback]
    now = " and ".join(shared or addresses.current)
    headline = (
        f"This server is no longer at {' or '.join(addresses.lost)}. "
        + (f"It is now at {now}. " if now else "")
        + "Answers that a tablet or phone has not yet sent are still on it, but it cannot send "
        "them, and they do not show at a new address."
    )
    ways_back = dict.fromkeys(_way_back(_address_in(url)) for url in addresses.lost)
    steps = [
        "On each device, do not close or reload Chanceboard's page, and do not clear the "
        "browser's data.",
        "If a tablet's page is still open, finish any interview, and press “Save a rescue file” on "
        "its home screen. Upload that file in the study, under Fieldwork, then Rescue.",
        f"For any other device, bring the old address back: {'; or '.join(ways_back)}. Then open "
        "the old address in the same browser, with /tablet/ after it, and wait for “Everything "
        "has been sent”. Someone who answered by a link opens that same link again.",
    ]
    return AddressWarning(headline, steps)


def _way_back(old: Address) -> str:
    options = f"--port {old.port}"
    if not old.ip.is_loopback:
        options = f"--host {'0.0.0.0' if old.ip.version == 4 else '::'} {options}"
    elif old.url != Address.of("localhost", old.port).url:
        options = f"--host {old.ip} {options}"
    if old.is_on_this_computer():
        return f"start Chanceboard with {options}"
    return (
        f"join the same network as before, have whoever runs it give this computer {old.ip} "
        f"again, and run Chanceboard with {options}"
    )


def _address_in(url: str) -> Address:
    parts = urlsplit(url)
    return Address(ip_address(parts.hostname or ""), parts.port or 80)


def _checked(url: str) -> str:
    return _address_in(url).url
