"""An option of a model, described fully enough to build a form field or a line of help."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from elicitation.errors import InputError

Options = Mapping[str, str]

_SYNONYMS = {"true": "yes", "on": "yes", "1": "yes", "false": "no", "off": "no", "0": "no"}


@dataclass(frozen=True)
class Option:
    name: str
    label: str
    help: str
    default: str
    choices: tuple[str, ...] = ()
    """Every allowed value. Empty for an option that is typed, which has `accepts` instead."""
    accepts: str = ""
    """What may be typed, in words."""
    read: Callable[[str], str] = str
    """Gives a typed value its standard spelling, or raises ValueError."""
    group: str = "model"
    """The section of a form: `model`, `data`, `exclusions` or `uncertainty`."""

    def check(self, value: object) -> str:
        """The value in its standard spelling. An empty one means the default."""
        text = str(value).strip().casefold().replace("−", "-")
        if value is None or not text:
            return self.default
        if self.choices:
            text = _SYNONYMS.get(text, text)
            if text in self.choices:
                return text
            raise InputError(
                f"The option {self.name} cannot be '{value}'. Choose {', '.join(self.choices)}."
            )
        try:
            return self.read(text)
        except ValueError:
            raise InputError(
                f"The option {self.name} cannot be '{value}'. Give {self.accepts}."
            ) from None


def switch(name: str, label: str, help: str, default: str = "no", group: str = "model") -> Option:
    return Option(name, label, help, default, ("yes", "no"), group=group)


def decimal(text: str) -> float:
    """A finite number, with a decimal point or comma."""
    value = float(text.replace(",", "."))
    if not math.isfinite(value) or "_" in text:
        raise ValueError(text)
    return value + 0.0


def spell(value: float) -> str:
    return repr(value).removesuffix(".0")


def whole_number(text: str, most: int) -> str:
    if not re.fullmatch(r"[0-9]{1,10}", text) or int(text) > most:
        raise ValueError(text)
    return str(int(text))
