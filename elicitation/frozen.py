"""The base of every value that is read from, or stored as, JSON."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

LastingKey = Annotated[
    str | None,
    Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$", exclude_if=lambda key: key is None),
]
"""What a part of a protocol is known by in every version. Format 1 has none, so none is written."""


class Frozen(BaseModel):
    """Immutable and self-validating. A misspelt key is an error, never a silent default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
