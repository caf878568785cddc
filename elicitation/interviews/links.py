from django.urls import reverse

from elicitation.interviews.models import Interview


def runner_address(interview: Interview, key: str | None = None) -> str:
    """The key travels in the fragment, which browsers keep out of requests, logs and referrers."""
    return f"{reverse('runner')}#{interview.pk}{f'.{key}' if key else ''}"
