"""The supervisor's look, every few seconds, at the addresses that the server has."""

import time
from contextlib import suppress

from chanceboard.hosting.address import Address
from chanceboard.hosting.address_changes import AddressRecord, warning_about
from elicitation.errors import InputError

PAUSE = 3


class AddressWatch:
    def __init__(self, address: Address, record: AddressRecord) -> None:
        self._address, self._record = address, record
        self._current: list[str] | None = None
        self._next_look = 0.0

    def news(self) -> str:
        """What the terminal has not yet been told, if anything."""
        if time.monotonic() < self._next_look:
            return ""
        self._next_look = time.monotonic() + PAUSE
        # With a full disk, say, the next look tries again.
        with suppress(OSError, InputError):
            return self._look()
        return ""

    def _look(self) -> str:
        current = self._address.current_urls()
        if current == self._current:
            return ""
        addresses = self._record.note(current)
        gained = [url for url in current if self._current is not None and url not in self._current]
        self._current = current
        if warning := warning_about(addresses):
            return str(warning)
        return f"Chanceboard can now be reached at {' and '.join(gained)}" if gained else ""
