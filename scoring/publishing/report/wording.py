"""Who saw which wording, where a study's versions differ."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from django.db.models import Count

from elicitation.fieldwork.queries.dispositions import sample_interviews
from elicitation.protocols.identity import History, LinkedVersion
from elicitation.studies.models import Study
from elicitation.studies.queries import history_of
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading

_HEADINGS = (
    Heading("What", "what", "text"),
    Heading("Wording", "wording", "text"),
    Heading("Versions", "versions", "text"),
    Heading("People", "people", "count"),
)


def wording_exhibits(study: Study, *, live: bool) -> Iterator[Exhibit]:
    sample = sample_interviews(study, live=live).values_list("version").annotate(Count("pk"))
    people, history = Counter(dict(sample)), history_of(study)
    used = [version for version in history.versions if people[version.id]]
    rows = []
    for what, wordings in _wordings(history, used):
        seen_in: dict[str, list[LinkedVersion]] = defaultdict(list)
        for version in used:
            if version.number in wordings:
                seen_in[wordings[version.number]].append(version)
        if len(seen_in) > 1:
            rows += [
                {
                    "what": "" if place else what,
                    "wording": wording,
                    "versions": ", ".join(str(version.number) for version in versions),
                    "people": sum(people[version.id] for version in versions),
                }
                for place, (wording, versions) in enumerate(seen_in.items())
            ]
    if rows:
        about = (
            "What differed between versions of the protocol, in its own language, and how many of "
            "the sample were given each. The other tables use the newest wording."
        )
        yield Exhibit(
            "wording", "Who saw which wording", about, table=ExhibitTable(_HEADINGS, rows)
        )


def _wordings(
    history: History, used: Sequence[LinkedVersion]
) -> Iterator[tuple[str, Mapping[int, str]]]:
    """Each thing that has words, with those words by version number."""
    systems = {version.number: version.protocol.system.attributes for version in used}
    for j, attribute in enumerate(used[-1].protocol.system.attributes if used else ()):
        yield f"Attribute {j + 1}", {n: each[j].name for n, each in systems.items()}
        for level in range(len(attribute.levels)):
            what = f"{attribute.name}, level {level + 1}"
            yield what, {n: each[j].levels[level] for n, each in systems.items()}
    for lasting in history.questions.values():
        name, asked = lasting.question.name, {each.version: each for each in lasting.asked}
        texts = {n: asked[n].question.text if n in asked else "(not asked)" for n in systems}
        yield f"Question {name}", texts
        for code in sorted(lasting.choices):
            texts = {n: each.choices.get(code, "(not offered)") for n, each in asked.items()}
            yield f"Question {name}, option {code}", texts
        shown = [asked[n].choices for n in systems if n in asked]
        shared = {code for code in lasting.choices if all(code in each for each in shown)}
        if len({tuple(code for code in each if code in shared) for each in shown}) > 1:
            orders = {n: ", ".join(each.choices.values()) for n, each in asked.items()}
            yield f"Question {name}, order of options", orders
