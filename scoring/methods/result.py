"""A finished fit."""

from dataclasses import dataclass

from scoring.methods.arrays import Floats, Json
from scoring.methods.bootstrap import Progress, Replicates, resample
from scoring.methods.model import Estimate, level_name
from scoring.methods.sample import Exclusion, Step
from scoring.methods.states import States
from scoring.methods.valuations import Valuations
from scoring.methods.value_sets import ValueSet


@dataclass(frozen=True, eq=False)
class Fit:
    model: str
    options: dict[str, str]
    value_set: ValueSet
    estimate: Estimate
    methods: tuple[str, ...]
    valuations: Valuations
    """The table as it was given."""
    rows: Valuations
    """The final answers of the respondents used, as the model saw them."""
    stored_values: Floats
    """The values of `rows` before any transformation of those worse than dead."""
    excluded: tuple[Exclusion, ...]
    flow: tuple[Step, ...]
    warnings: tuple[str, ...]
    replicates: Replicates | None = None
    """Present where the option `bootstrap` asked for them."""

    @property
    def used(self) -> list[str]:
        return [self.rows.respondents[i] for i in sorted(self.estimate.respondents.tolist())]

    def score(self, states: States) -> Floats:
        return self.value_set.score(states)

    def bootstrap(
        self, replicates: int = 1000, seed: int = 1, progress: Progress | None = None
    ) -> Replicates:
        return resample(self.estimate, replicates, seed, progress)

    def summary(self) -> Json:
        """What `--json` prints. A bootstrap adds `lower` and `upper`, and any missing `se`."""
        intervals = self.replicates.parameter_intervals() if self.replicates else {}
        errors = self.estimate.errors
        return {
            "model": self.model,
            "options": dict(self.options),
            "respondents": {
                "used": len(self.estimate.respondents),
                "excluded": [exclusion._asdict() for exclusion in self.excluded],
            },
            "parameters": {
                name: {"estimate": value + 0.0}
                | intervals.get(name, {})
                | ({"se": errors[name]} if name in errors else {})
                for name, value in self.estimate.parameters.items()
            },
            "fit": dict(self.estimate.figures),
            "warnings": list(self.warnings),
        }

    def details(self) -> Json:
        """What a page shows beyond the summary: the flow, and the model's own tables."""
        used = len(self.estimate.respondents)
        return {
            "method": self.value_set.method,
            "duration": self.value_set.duration,
            "started": used + len(self.excluded),
            "flow": [step._asdict() for step in self.flow],
            "used": used,
            "labels": self._labels(),
        } | self.estimate.details

    def _labels(self) -> dict[str, str]:
        labels = dict(_LABELS)
        for j, attribute in enumerate(self.value_set.system.attributes, 1):
            labels[f"c_{j}"] = f"Weight of {attribute.name}"
            for level in range(2, len(attribute.levels) + 1):
                labels[level_name(j, level)] = f"{attribute.name}, level {level}"
        return {name: labels.get(name, name) for name in self.estimate.parameters}


_LABELS = {
    "constant": "Any state short of full health",
    "any_worst": "Any attribute at its worst",
    "sigma": "Standard deviation within respondents",
    "sigma_respondent": "Standard deviation between respondents",
    "lambda": "Product of the weights at the pits",
    "c": "Interaction of the attributes",
    "pits": "Utility of the pits state",
    "dead": "Disutility of dead, with the pits at 1",
    "mapping_a": "Mapping, A",
    "mapping_b": "Mapping, B",
    "full_health": "Utility of full health on the whole-life scale",
}
