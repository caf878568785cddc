"""A study's versions, with their questions and options matched up."""

from collections.abc import Iterator
from typing import NamedTuple

from elicitation.protocols.identity import History, LinkedVersion, Links, QuestionLink
from elicitation.protocols.matching import Matching, Replies, match
from elicitation.studies.models import Study
from elicitation.studies.queries.versions import published
from elicitation.systems.changes import moves


class Unmatched(NamedTuple):
    """A version that was stored before format 2, or that a device brought back after a restore."""

    version: LinkedVersion
    """With the links that are used until it is settled."""
    others: list[LinkedVersion]
    """Those that it is matched with. The last is the nearest."""
    matching: Matching

    @property
    def nearest(self) -> int:
        return self.others[-1].number

    @property
    def moves(self) -> list[str]:
        """The attributes and levels that the nearest version has in other places."""
        if not self.others:
            return []
        return list(moves(self.version.protocol.system, self.others[-1].protocol.system))

    @property
    def unclear(self) -> bool:
        return bool(self.matching.ambiguities or self.moves)

    def with_replies(self, replies: Replies) -> Matching:
        return match(self.version.protocol, self.others, replies)


class _Row(NamedTuple):
    id: int
    number: int
    recovered: bool
    links: dict[str, object] | None


def history_of(study: Study) -> History:
    rows = _rows(study)
    unmatched = {each.version.id: each for each in _unmatched(rows)}
    versions = [unmatched[x.id].version if x.id in unmatched else _settled(x) for x in rows]
    unsettled, unclear = frozenset(x.version.number for x in unmatched.values()), set()
    for each in unmatched.values():
        for ambiguity in each.matching.ambiguities:
            # A question that may have been renamed is unclear under any name that it could have.
            keys = () if ambiguity.option else ambiguity.candidates
            unclear |= {ambiguity.question.name, *keys}
    return History(versions, unsettled, frozenset(unclear))


def unmatched_versions(study: Study) -> list[Unmatched]:
    """In the order in which they must be settled: each is matched with those before it."""
    return list(_unmatched(_rows(study)))


def unclear_version(study: Study) -> Unmatched | None:
    """The first that an administrator must be asked about."""
    return next((each for each in _unmatched(_rows(study)) if each.unclear), None)


def unclear_caution(study: Study) -> str:
    """For wherever the study's figures are shown or leave it. Empty if nothing is unclear."""
    if not (unclear := unclear_version(study)):
        return ""
    return (
        f"Versions {unclear.version.number} and {unclear.nearest} of the protocol are worded "
        "differently. Until an administrator says what was meant, quotas, weights and exported "
        "labels may be wrong."
    )


def _rows(study: Study) -> list[_Row]:
    # A version that came back after a restore has a high number, but may be older than the rest.
    versions = study.versions.order_by("-recovered", "number")
    return list(
        map(_Row._make, versions.values_list("pk", "number", "recovered", "links__document"))
    )


def _settled(row: _Row) -> LinkedVersion:
    links: Links = {
        name: QuestionLink.model_validate(link) for name, link in (row.links or {}).items()
    }
    return LinkedVersion(row.id, row.number, published(row.id).protocol, links)


def _unmatched(rows: list[_Row]) -> Iterator[Unmatched]:
    """Newest first, so that the codes of the version in use are the ones that last."""
    waiting = [row for row in reversed(rows) if row.links is None]
    if not waiting:
        return
    known = {row.id: _settled(row) for row in rows if row.links is not None}
    for row in waiting:
        others = [known[each.id] for each in rows if each.id in known]
        if not row.recovered:
            # Every known version in use is later than this one, so the earliest is the nearest.
            others.sort(key=lambda other: -other.number)
        protocol = published(row.id).protocol
        matching = match(protocol, others, {})
        known[row.id] = LinkedVersion(row.id, row.number, protocol, matching.links)
        yield Unmatched(known[row.id], others, matching)
