"""The thermometer's rules. Readings are whole numbers, with 100 at the top."""

from collections.abc import Collection

from elicitation.errors import InputError


def check_reading(reading: float) -> None:
    if not 0 <= reading <= 100 or reading != int(reading):
        raise InputError(f"A reading is a whole number from 0 to 100, not {reading:g}.")


def check_ends(readings: Collection[float], *, top_is_fixed: bool) -> None:
    """A person's own worst goes at 0, and their own best at 100 unless full health is there."""
    if min(readings) != 0:
        raise InputError("The worst card must be at 0.")
    if not top_is_fixed and max(readings) != 100:
        raise InputError("The best card must be at 100.")
