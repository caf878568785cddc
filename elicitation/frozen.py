"""The base of every value that is read from, or stored as, JSON."""

from pydantic import BaseModel, ConfigDict


class Frozen(BaseModel):
    """Immutable and self-validating. A misspelt key is an error, never a silent default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
