"""Recording which lasting questions a version's are. The caller holds the study's lock."""

from collections.abc import Iterator

from elicitation.protocols.identity import Links
from elicitation.protocols.matching import Matching
from elicitation.studies.models import Study, VersionLinks
from elicitation.studies.queries.history import Unmatched, unmatched_versions


def store_links(version_id: int, links: Links) -> None:
    document = {name: link.model_dump(mode="json") for name, link in links.items()}
    VersionLinks.objects.create(version_id=version_id, document=document)


def settle_clear_versions(study: Study) -> Unmatched | None:
    """Store the links that nobody need be asked about. Gives the first version that is unclear."""
    for each in unmatched_versions(study):
        if each.unclear:
            return each
        store_links(each.version.id, each.version.links)
    return None


def describe_replies(matching: Matching) -> Iterator[str]:
    for each in matching.ambiguities:
        if each.reply:
            what = f"“{each.option or each.question.text}” in {each.question.name}"
            same = each.candidates.get(each.reply)
            yield f"{what} is the same as “{same}”" if same else f"{what} is different"
