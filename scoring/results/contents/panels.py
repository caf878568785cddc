"""What a study's panels show, which needs no fit and so is there from the first room."""

from elicitation.errors import InputError
from elicitation.panels.queries.members import Membership
from scoring.methods.diagnostics.consistency import ReversalCounts, reversal_counts
from scoring.methods.diagnostics.panels import panel_differences
from scoring.methods.options import Options
from scoring.methods.valuations import Valuations
from scoring.results.contents.stored import StoredFailure, StoredPanels


def describe_panels(
    valuations: Valuations, members: Membership, options: Options
) -> StoredPanels | None:
    """Reversals are counted over the pairs in `options`, so that its analysis can cut by them."""
    if not members.markers or not len(valuations):
        return None
    reversals: ReversalCounts | StoredFailure
    try:
        reversals = reversal_counts(valuations, pairs=options.get("reversal-pairs", "all"))
        del reversals["respondents"]
    except InputError as error:
        reversals = {"error": str(error)}
    differences = panel_differences(valuations, members.panels, members.markers)
    return {"differences": differences, "reversals": reversals}
