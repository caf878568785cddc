"""Reading a study's frozen protocols."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from elicitation.procedures.table import Table
from elicitation.protocols.protocol import Protocol
from elicitation.studies.models import ProtocolVersion, Study


@dataclass(frozen=True)
class Published:
    id: int
    number: int
    protocol: Protocol
    tables: Mapping[str, Table]


@lru_cache(maxsize=64)
def published(version_id: int) -> Published:
    """A version never changes, so each process parses it once."""
    version = ProtocolVersion.objects.get(pk=version_id)
    tables = {name: Table.model_validate(table) for name, table in version.tables.items()}
    return Published(version_id, version.number, Protocol.model_validate(version.document), tables)


def current_version(study: Study) -> Published | None:
    """None for a study that only holds imported valuations."""
    in_use = study.versions.filter(recovered=False)
    newest = in_use.order_by("-number").values_list("pk", flat=True).first()
    return None if newest is None else published(newest)
