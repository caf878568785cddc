"""The stored form of a fit, of its intervals, and of a fit that could not be made."""

from collections.abc import Sequence

from scoring.methods.arrays import Json
from scoring.methods.diagnostics.validation import observed_means
from scoring.methods.record import FitRecord
from scoring.methods.recording import record_of
from scoring.methods.result import Fit
from scoring.methods.sample import Exclusion, Step
from scoring.methods.states import ladder_states
from scoring.results.contents.data import StudyData

UNFINISHED = "Interview not finished"
_EXAMPLES = 3
_MOST_REASONS = 30


def fit_fields(fit: Fit, data: StudyData) -> Json:
    """Fields of a Result. Where the fit has replicates, its intervals are among them."""
    summary, system = fit.summary(), fit.value_set.system
    fields = sample_fields(fit.excluded, fit.flow, data)
    ladder = ladder_states(system)
    fields["content"] |= {
        "record": record_of(fit).model_dump(mode="json"),
        "details": fit.details(),
        "parameters": summary["parameters"],
        "figures": summary["fit"],
        "warnings": summary["warnings"],
        "shape": fit.value_set.function.kind,
        "rescaled": fit.options.get("rescale") != "no",
        "used": len(fit.used),
        "used_unfinished": len(data.unfinished.intersection(fit.used)),
        "pits": float(fit.score([system.pits])[0]),
        "ladder": fit.score(ladder).tolist(),
    }
    if fit.replicates:
        valued = sorted(observed_means(fit), key=lambda state: -state["n"])[:200]
        codes = [state["state"] for state in valued] or [system.code(system.pits)]
        fields["content"] |= {
            "replicates": fit.replicates.count,
            "states": fit.replicates.state_intervals(fit.value_set, codes),
            "ladder_intervals": fit.replicates.state_intervals(fit.value_set, ladder),
        }
        fields["replicates"] = fit.replicates.model_dump_json()
    return fields | {"summary": summary, "value_set": fit.value_set.model_dump_json()}


def stored_record(content: Json) -> FitRecord | None:
    """None for a fit that failed, or that was stored before records were kept."""
    return FitRecord.model_validate(content["record"]) if "record" in content else None


def sample_fields(excluded: Sequence[Exclusion], flow: Sequence[Step], data: StudyData) -> Json:
    """Who was left out. Those whose interviews are unfinished are counted apart."""
    left_out = [(code, reason, code in data.unfinished) for code, reason in excluded]
    by_reason: dict[str, list[str]] = {}
    for code, reason, unfinished in left_out:
        by_reason.setdefault(UNFINISHED if unfinished else reason, []).append(code)
    waiting = by_reason.pop(UNFINISHED, [])
    groups = sorted(by_reason.items(), key=lambda group: -len(group[1]))
    if rest := [code for _, codes in groups[_MOST_REASONS:] for code in codes]:
        groups[_MOST_REASONS:] = [("Other reasons", rest)]
    if waiting:
        groups.append((UNFINISHED, waiting))
    return {
        "left_out": left_out,
        "content": {
            "counts": data.counts,
            "flow": [step._asdict() for step in flow],
            "excluded": len(left_out) - len(waiting),
            "unfinished": len(waiting),
            "reasons": [
                {"reason": reason, "count": len(codes), "examples": codes[:_EXAMPLES]}
                for reason, codes in groups
            ],
        },
    }
