from django import template

from elicitation.panels.agenda import has_groups
from elicitation.studies.models import Study
from elicitation.studies.queries import current_version

register = template.Library()


@register.filter
def runs_panels(study: Study) -> bool:
    version = current_version(study)
    return bool(version and has_groups(version.protocol)) or study.panels.exists()


@register.filter
def out_of_100(utility: float) -> str:
    """As the room sees it."""
    return f"{round(utility * 100, 1):g}".replace("-", "−")
