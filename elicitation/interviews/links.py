from django.urls import reverse

from elicitation.interviews.models import Interview


def runner_address(interview: Interview, key: str | None = None) -> str:
    """The key travels in the fragment, which browsers keep out of requests, logs and referrers."""
    return f"{reverse('runner')}#{interview.pk}{f'.{key}' if key else ''}"


def guiding_address(interview: Interview, *, ask_hand_over: bool) -> str:
    """Only the interviewer's home can hand a tablet over. It asks about that first, at `.ask`."""
    return f"{reverse('tablet')}#{interview.pk}.ask" if ask_hand_over else runner_address(interview)
