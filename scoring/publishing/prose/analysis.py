"""How a function was fitted."""

from collections.abc import Iterator

from elicitation.tables.findings import counted
from scoring.methods.arrays import Json
from scoring.methods.fitting import MODELS
from scoring.methods.model import Model
from scoring.results.exhibits.exhibit import METHOD_NAMES, rounded

_MODELS = {
    "maut-individual": "A multiplicative multi-attribute function was built for each respondent, "
    "from their ratings of levels and their values of the corner states. The value set is the mean "
    "of these functions.",
    "maut-mean": "One multiplicative multi-attribute function was built from the group's mean "
    "ratings of levels and mean values of the corner states.",
    "ols": "An additive function, with a decrement for each level, was fitted by least squares, "
    "with standard errors clustered by respondent.",
    "random-effects": "An additive function, with a decrement for each level, was fitted with a "
    "random intercept for each respondent.",
    "tobit": "An additive function, with a decrement for each level, was fitted by Tobit "
    "regression.",
    "loglinear": "A log-linear function, with a weight for each level and the levels in order, "
    "was fitted to the states' means.",
}
_SETTINGS = {
    ("constant", "yes"): "A constant applies to every state short of full health.",
    ("any-worst", "yes"): "A further decrement applies where any attribute is at its worst.",
    ("ordered", "yes"): "No level was allowed to score better than the one before it.",
    ("random", "yes"): "Each respondent had a random intercept.",
    ("rescale", "yes"): "The function was rescaled so that the pits state scores 0.",
    ("worse-than-dead", "raw"): "Values worse than dead were used raw, with no lower limit.",
    ("worse-than-dead", "monotone"): "A raw value x worse than dead was replaced by x ÷ (1 − x).",
    ("worse-than-dead", "zero"): "Values worse than dead were set to 0.",
    ("weights", "yes"): "Sampling weights were applied if the data had any.",
    ("weights", "no"): "Sampling weights were not used.",
    ("raking", "yes"): "Respondents were weighted by raking to the population's shares.",
    ("drop-misplaced", "yes"): "Valuations that respondents flagged as misplaced were left out.",
    ("durations", "pool"): "Valuations over different durations were pooled.",
    ("equity", "yes"): "Each utility was multiplied by the respondent's utility of full health "
    "over its duration, on a whole-life scale.",
}


def analysis_paragraphs(settings: Json, content: Json) -> Iterator[str]:
    """From a result's settings and content."""
    model = MODELS[settings["model"]]
    options = {option.name: option.default for option in model.options} | settings["options"]
    opening = _MODELS.get(settings["model"], model.description)
    yield " ".join([opening, *_fitting(model, options, content)])
    yield " ".join(_exclusions_and_intervals(model, options, content))


def _fitting(model: Model, options: Json, content: Json) -> Iterator[str]:
    details = content["details"]
    methods = " and ".join(METHOD_NAMES[name].lower() for name in details["method"].split("+"))
    years = f", for states lasting {details['duration']:g} years" if details["duration"] else ""
    people = counted(content["used"], "respondent")
    yield f"It rests on the {methods} valuations of {people}{years}."
    for option in model.options:
        value = options[option.name]
        if option.name == "mapping":
            yield _mapping(value, content["figures"]["mapping"])
        elif option.name == "floor":
            yield f"Values of {value.replace('-', '−')} or less were censored there."
        elif sentence := _SETTINGS.get((option.name, value)):
            yield sentence
        elif (
            value != option.default
            and option.group in ("model", "data")
            and option.name != "method"
        ):
            yield f"{option.label}: {value}."


def _exclusions_and_intervals(model: Model, options: Json, content: Json) -> Iterator[str]:
    rules = [
        o.label[0].lower() + o.label[1:] + ("" if o.choices else f" ({options[o.name]})")
        for o in model.options
        if o.group == "exclusions" and options[o.name] not in ("no", "all")
    ]
    yield (
        f"The exclusion rules were: {'; '.join(rules)}." if rules else "No exclusion rule was set."
    )
    if content["excluded"]:
        yield f"In all, the fit left out {counted(content['excluded'], 'respondent')}."
    elif rules:
        yield "They left out nobody who finished."
    if "replicates" in content:
        yield (
            f"The 95% intervals are percentile intervals from {content['replicates']:,} bootstrap "
            f"resamples of the respondents, with seed {options['seed']}."
        )


def _mapping(option: str, curve: str) -> str:
    if curve == "none":
        return "Thermometer values were taken as utilities, with no mapping."
    kind, _, numbers = rounded(curve).replace(",", " and ").replace("-", "−").partition(":")
    source = "given in advance" if ":" in option else "estimated from states valued both ways"
    return f"Thermometer values were mapped to utilities by a {kind} curve ({numbers}), {source}."
