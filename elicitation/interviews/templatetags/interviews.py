from django import template

from elicitation.interviews.models import Interview
from elicitation.studies.queries import published

register = template.Library()


@register.filter
def version_number(interview: Interview) -> int:
    """`interview.version` would fetch the whole protocol, and all of its tables."""
    return published(interview.version_id).number
