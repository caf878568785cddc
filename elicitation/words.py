"""Counts and lists in English."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_a_list(items: Iterable[str], last_word: str) -> str:
    """As in `a, b and c`."""
    *most, last = items
    return f"{', '.join(most)} {last_word} {last}" if most else last
