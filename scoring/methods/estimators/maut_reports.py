"""What the multi-attribute models say of themselves: their labels, sentences and exhibits."""

from functools import partial

from elicitation.systems.system import System
from scoring.methods.exhibits.attributes import attribute_exhibits
from scoring.methods.exhibits.exhibit import rounded
from scoring.methods.model import Checks, Figures, OwnExhibits, level_parameters
from scoring.methods.options import Options
from scoring.methods.result import Fit

FIGURE_LABELS = {
    "corners_from": None,
    "back_off": "Back-off used",
    "clipped": "People with a value clipped",
    "floored": "People with a factor floored at 0",
    "traded_nothing": "People who traded nothing",
}


def parameter_labels(system: System) -> dict[str, str]:
    weights = {f"c_{j}": f"Weight of {x.name}" for j, x in enumerate(system.attributes, 1)}
    return {
        "c": "Interaction of the attributes",
        **weights,
        "pits": "Utility of the pits state",
        "dead": "Disutility of dead, with the pits at 1",
        **level_parameters(system),
        "mapping_a": "Mapping, A",
        "mapping_b": "Mapping, B",
    }


def mapping_sentence(options: Options, figures: Figures) -> str:
    if (curve := figures["mapping"]) == "none":
        return "Thermometer values were taken as utilities, with no mapping."
    kind, _, numbers = rounded(curve).replace(",", " and ").replace("-", "−").partition(":")
    given = ":" in options["mapping"]
    source = "given in advance" if given else "estimated from states valued both ways"
    return f"Thermometer values were mapped to utilities by a {kind} curve ({numbers}), {source}."


def _checks(fit: Fit) -> Checks:
    # The diagnostics refit, so they import the registry, which imports this module.
    from scoring.methods.diagnostics import descriptives, multi_attribute, validation

    return {
        "levels": lambda: {"levels": descriptives.level_values(fit.rows)},
        "test_states": partial(validation.check_test_states, fit),
        "weights": partial(multi_attribute.weight_distribution, fit),
        "u1_u2": partial(multi_attribute.individual_against_mean, fit),
        # Each person's own value is not stored.
        "beyond": lambda: {**multi_attribute.beyond_the_pits(fit), "values": []},
        "mapping": partial(multi_attribute.mapping_curve, fit),
        "range": partial(multi_attribute.range_of_uncertainty, fit),
    }


ATTRIBUTES = OwnExhibits(title="Attributes", checks=_checks, exhibits=attribute_exhibits)
