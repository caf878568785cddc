from django import template

from elicitation.interviews import runner_files
from elicitation.interviews.models import Interview
from elicitation.studies.queries import published

register = template.Library()
register.simple_tag(runner_files.procedure_scripts)


@register.filter
def version_number(interview: Interview) -> int:
    """`interview.version` would fetch the whole protocol, and all of its tables."""
    return published(interview.version_id).number
