"""How a function was fitted."""

from collections.abc import Iterator

from elicitation.valuation import METHOD_TITLES
from elicitation.words import counted
from scoring.methods import record_sentences as said
from scoring.methods.arrays import Json
from scoring.methods.exhibits.exhibit import rounded
from scoring.methods.fitting import MODELS
from scoring.methods.options import spell
from scoring.methods.record import FitRecord
from scoring.results.contents.fits import stored_record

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
# These are part of the model, and so hold whatever the data.
_TERMS = {
    "constant": "A constant applies to every state short of full health.",
    "any-worst": "A further decrement applies where any attribute is at its worst.",
    "ordered": "No level was allowed to score better than the one before it.",
    "random": "Each respondent had a random intercept.",
    "rescale": "The function was rescaled so that the pits state scores 0.",
}
_UNRECORDED = (
    "This fit was made before Chanceboard kept a record of what each fit did, so how its data "
    "were weighted and prepared is not known in full."
)


def analysis_paragraphs(settings: Json, content: Json) -> Iterator[str]:
    """From a result's settings and content. What was done to the data comes from its record."""
    model, record = MODELS[settings["model"]], stored_record(content)
    options = {option.name: option.default for option in model.options} | settings["options"]
    opening = _MODELS.get(settings["model"], model.description)
    fitting = [opening, _basis(content, record), *_terms(options, content["figures"])]
    if record:
        yield " ".join([*fitting, *said.data_sentences(record)])
        left_out = _left_out(sum(rule.removed for rule in record.rules), content["unfinished"])
        rules, intervals = said.rule_sentences(record), said.bootstrap_sentences(record)
        yield " ".join([*rules, left_out, *intervals])
    else:
        yield " ".join([*fitting, *_evident_from_figures(content), _UNRECORDED])
        yield " ".join(_evident_exclusions_and_intervals(options, content))


def _basis(content: Json, record: FitRecord | None) -> str:
    people = counted(content["used"], "respondent")
    if not record:
        # These are the methods that it could read. It may have found only one of them.
        allowed = content["details"]["method"].split("+")
        methods = " or ".join(METHOD_TITLES[name].lower() for name in allowed)
        return f"It rests on the {methods} valuations of {people}."
    methods = " and ".join(METHOD_TITLES[name].lower() for name in record.methods)
    years = ""
    if len(record.durations) == 1:
        years = f", for states lasting {spell(record.durations[0])} years"
    return f"It rests on the {methods} valuations of {people}{years}."


def _terms(options: Json, figures: Json) -> Iterator[str]:
    yield from (sentence for name, sentence in _TERMS.items() if options.get(name) == "yes")
    if "mapping" in options:
        yield _mapping(options["mapping"], figures["mapping"])
    if figures.get("censored"):
        yield (
            f"The model read {counted(figures['censored'], 'valuation')} as censored, being at or "
            f"below the floor of {options['floor'].replace('-', '−')}, or marked so in the data."
        )
    elif "floor" in options:
        yield "No valuation was censored."


def _left_out(people: int, unfinished: int) -> str:
    """`people` is the sum of the steps that the flow shows, so it has the unfinished too."""
    if not people:
        return "The fit left out nobody who gave a valuation."
    of_whom = f", of whom {unfinished:,} had not finished the interview" if unfinished else ""
    return f"In all, the fit left out {counted(people, 'respondent')}{of_whom}."


def _evident_from_figures(content: Json) -> Iterator[str]:
    if test := content["figures"].get("duration_test"):
        yield said.pooled_durations(map(spell, test["durations"]))
    if "full_health" in content["parameters"]:
        yield said.EQUITY


def _evident_exclusions_and_intervals(options: Json, content: Json) -> Iterator[str]:
    steps = [(step["label"], step["removed"]) for step in content["flow"]]
    yield from said.reason_sentences(steps)
    yield _left_out(sum(removed for _, removed in steps), content["unfinished"])
    if "replicates" in content:
        yield said.percentile_intervals(content["replicates"], int(options["seed"]))


def _mapping(option: str, curve: str) -> str:
    if curve == "none":
        return "Thermometer values were taken as utilities, with no mapping."
    kind, _, numbers = rounded(curve).replace(",", " and ").replace("-", "−").partition(":")
    source = "given in advance" if ":" in option else "estimated from states valued both ways"
    return f"Thermometer values were mapped to utilities by a {kind} curve ({numbers}), {source}."
