"""How a function was fitted."""

from collections.abc import Iterator

from elicitation.tables.findings import counted
from scoring.methods.arrays import Json
from scoring.methods.fitting import MODELS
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
    ("weights", "no"): "Sampling weights were not used.",
    ("raking", "yes"): "Respondents were weighted by raking to the population's shares.",
    ("drop-misplaced", "yes"): "Valuations that respondents flagged as misplaced were left out.",
    ("durations", "pool"): "Valuations over different durations were pooled.",
    ("equity", "yes"): "Each utility was multiplied by the respondent's utility of full health "
    "over its duration, on a whole-life scale.",
}


def analysis_paragraphs(settings: Json, content: Json) -> Iterator[str]:
    """From a result's settings and content."""
    model, options, details = MODELS[settings["model"]], settings["options"], content["details"]
    methods = " and ".join(METHOD_NAMES[name].lower() for name in details["method"].split("+"))
    years = f" over {details['duration']:g} years" if details["duration"] else ""
    words = [
        _MODELS.get(settings["model"], model.description),
        f"It rests on the {methods} valuations{years} of {counted(content['used'], 'respondent')}.",
    ]
    if "mapping" in options:
        words.append(_mapping(options["mapping"], content["figures"]["mapping"]))
    if "floor" in options:
        words.append(f"Values of {options['floor'].replace('-', '−')} or less were censored there.")
    told = {name for name, _ in options.items() & _SETTINGS.keys()}
    words += [
        sentence for (name, value), sentence in _SETTINGS.items() if options.get(name) == value
    ]
    changed = [o for o in model.options if options.get(o.name, o.default) != o.default]
    told |= {"mapping", "floor", "method"}
    words += [
        f"{o.label}: {options[o.name]}."
        for o in changed
        if o.group in ("model", "data") and o.name not in told
    ]
    yield " ".join(words)

    rules = [
        o.label[0].lower() + o.label[1:] + (f" ({options[o.name]})" if not o.choices else "")
        for o in changed
        if o.group == "exclusions"
    ]
    words = [
        f"The exclusion rules were: {'; '.join(rules)}." if rules else "No exclusion rule was set."
    ]
    if content["excluded"]:
        words.append(f"In all, the fit left out {counted(content['excluded'], 'respondent')}.")
    if "replicates" in content:
        words.append(
            f"The 95% intervals are percentile intervals from {content['replicates']:,} bootstrap "
            f"resamples of the respondents, with seed {options['seed']}."
        )
    yield " ".join(words)


def _mapping(option: str, curve: str) -> str:
    if curve == "none":
        return "Thermometer values were taken as utilities, with no mapping."
    kind, _, numbers = rounded(curve).replace(",", " and ").replace("-", "−").partition(":")
    source = "given in advance" if ":" in option else "estimated from states valued both ways"
    return f"Thermometer values were mapped to utilities by a {kind} curve ({numbers}), {source}."
