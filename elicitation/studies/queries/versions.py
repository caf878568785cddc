"""Reading a study's frozen protocols."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

from django.db.models import Func, TextField
from django.db.models.fields.json import KeyTransform

from elicitation.procedures.table import SearchTable, StoredTable
from elicitation.protocols.cards import card_codes
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.tables import Tables
from elicitation.studies.models import ProtocolVersion, Study


@dataclass(frozen=True)
class Published:
    id: int
    number: int
    protocol: Protocol
    tables: Mapping[str, SearchTable]
    """Each is parsed when it is first looked up."""

    @cached_property
    def card_codes(self) -> Mapping[str, str]:
        return card_codes(self.protocol)


@lru_cache(maxsize=64)
def published(version_id: int) -> Published:
    """A version never changes, so each process parses it once."""
    version = ProtocolVersion.objects.defer("tables").get(pk=version_id)
    protocol = Protocol.model_validate(version.document)
    # The sections' own tables are few, and every sync needs one. Second stages can be thousands.
    own = _stored_tables(version_id, [section.id for section in protocol.sections])

    def stored(name: str) -> StoredTable | None:
        return (own if name in own else _stored_tables(version_id, [name]))[name]

    tables = Tables(partial(_table_names, version_id), stored)
    return Published(version_id, version.number, protocol, tables)


def _table_names(version_id: int) -> list[str]:
    names = Func("tables", function="jsonb_object_keys", output_field=TextField())
    return list(ProtocolVersion.objects.filter(pk=version_id).values_list(names, flat=True))


def _stored_tables(version_id: int, names: list[str]) -> dict[str, StoredTable | None]:
    wanted = ProtocolVersion.objects.values_list(*(KeyTransform(x, "tables") for x in names))
    return dict(zip(names, wanted.get(pk=version_id), strict=True))


def current_version(study: Study) -> Published | None:
    """None for a study that only holds imported valuations."""
    in_use = study.versions.filter(recovered=False)
    newest = in_use.order_by("-number").values_list("pk", flat=True).first()
    return None if newest is None else published(newest)
