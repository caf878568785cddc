"""Whether a newcomer can still join a panel."""

from elicitation.panels.agenda import has_groups
from elicitation.panels.models import Panel
from elicitation.panels.queries.agendas import stop_of
from elicitation.studies.models import Study
from elicitation.studies.queries import current_version


def barrier_of(panel: Panel) -> str:
    """Why nobody new can join, or nothing. A room shares one version, and one mode."""
    study, version = panel.study, current_version(panel.study)
    if study.intake != Study.Intake.OPEN:
        return f"The study is {study.intake}. An administrator can open it again under Status."
    if study.live != panel.live:
        return "This is a test panel, and the study has gone live. Open a new panel."
    if version and version.id != panel.version_id:
        follows = has_groups(version.protocol) and not panel.stop and not panel.seats.exists()
        if not follows:
            return "A new version of the protocol was published after this panel began."
    return ""


def panels_under_way(study: Study) -> list[Panel]:
    """Those whose latecomers a new version would shut out."""
    begun = study.panels.filter(live=study.live, recalled=False, seats__isnull=False).distinct()
    sitting = (panel for panel in begun.order_by("number") if stop_of(panel).phase != "end")
    return [panel for panel in sitting if not barrier_of(panel)]
