"""Links that carry a secret, and the e-mails that carry them."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse

logger = logging.getLogger(__name__)


def link_address(secret: str) -> str:
    """The secret goes in the fragment, which browsers keep out of requests, logs and referrers."""
    return f"{reverse('open-link')}#{secret}"


def can_mail() -> bool:
    return bool(settings.EMAIL_URL and settings.PUBLIC_URL)


def mail_link(*, to: str, subject: str, template: str, secret: str, **context: object) -> bool:
    """Whether the mail server took it. The address is PUBLIC_URL, never a request's Host."""
    link = settings.PUBLIC_URL + link_address(secret)
    body = render_to_string(f"studies/mail/{template}.txt", context | {"link": link})
    try:
        send_mail(" ".join(subject.split()), body, None, [to])
    except (OSError, ValueError) as error:
        logger.error("An e-mail could not be sent: %s", type(error).__name__)
        return False
    return True
