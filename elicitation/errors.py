"""The error for input that a person can correct."""

from pydantic import ValidationError


class InputError(ValueError):
    """Wrong input. The message names the place and the cause, and is fit to show as it is."""


def explain(error: ValidationError) -> str:
    """Word a schema failure as one line per fault, counting list items from 1."""
    lines = []
    for fault in error.errors():
        place = " > ".join(
            f"item {part + 1}" if isinstance(part, int) else part for part in fault["loc"]
        )
        cause = fault["msg"].removeprefix("Value error, ")
        lines.append(f"{place}: {cause}" if place else cause)
    return "\n".join(lines)
