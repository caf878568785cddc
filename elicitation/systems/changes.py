"""How two versions of a descriptive system differ. They have the same numbers of levels.

A state is one digit for each attribute, so an attribute or a level that moves changes the meaning
of every state that has been dealt or valued.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elicitation.systems.system import Attribute, System


class Rewording(NamedTuple):
    attribute: int
    """Counted from 1, as is `level`."""
    level: int | None
    """None for the attribute's name."""
    before: str
    after: str


def same_words(one: str, other: str) -> bool:
    """Capitals and spacing aside. Punctuation counts: `< 65` is not `> 65`."""
    return one.casefold().split() == other.casefold().split()


def moves_since(earlier: Sequence[System], system: System) -> str:
    """Why `system` cannot follow these, or "". It may go back to the very words of any of them."""
    if not earlier or any(each.counts != system.counts for each in earlier):
        return ""
    moved = next(moves(earlier[-1], system), "")
    if not moved or any(not any(rewordings(each, system)) for each in earlier[:-1]):
        return ""
    return (
        f"{moved} That would change the meaning of every state in this study. "
        "Put it back, or copy the draft to a new study."
    )


def moves(before: System, after: System) -> Iterator[str]:
    """A sentence for each attribute or level that stands where another did."""
    for place, (old, new) in enumerate(zip(before.attributes, after.attributes, strict=True), 1):
        if origin := _former_place(new, old, before.attributes):
            yield f"“{new.name}” was attribute {origin}, and is now attribute {place}."
            continue
        for level, text in enumerate(new.levels, 1):
            was = [n for n, other in enumerate(old.levels, 1) if same_words(text, other)]
            if was and level not in was:
                yield f"“{text}” was level {was[0]} of {new.name}, and is now level {level}."


def _former_place(new: Attribute, old: Attribute, earlier: Sequence[Attribute]) -> int | None:
    """By its key, its name or its levels, wherever that is not what its place had."""
    for place, other in enumerate(earlier, 1):
        by_key = new.key is not None and new.key == other.key != old.key
        by_name = same_words(new.name, other.name) and not same_words(new.name, old.name)
        by_levels = _same_levels(new, other) and not _same_levels(new, old)
        if by_key or by_name or by_levels:
            return place
    return None


def _same_levels(one: Attribute, other: Attribute) -> bool:
    return len(one.levels) == len(other.levels) and all(map(same_words, one.levels, other.levels))


def rewordings(before: System, after: System) -> Iterator[Rewording]:
    for place, (old, new) in enumerate(zip(before.attributes, after.attributes, strict=True), 1):
        texts = zip((old.name, *old.levels), (new.name, *new.levels), strict=True)
        for level, (was, now) in enumerate(texts):
            if not same_words(was, now):
                yield Rewording(place, level or None, was, now)
