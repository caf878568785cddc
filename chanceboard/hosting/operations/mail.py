"""Turning EMAIL_URL into Django's settings."""

from typing import Any
from urllib.parse import urlsplit

import environ

STARTTLS_PORTS = (25, 587)


def mail_settings(url: str) -> dict[str, Any]:
    """`smtps` means TLS from the first byte, but django-environ takes it for STARTTLS.

    That reading is kept on the ports where servers speak only STARTTLS, as it works there.
    """
    parts = urlsplit(url)
    if parts.scheme == "smtps" and parts.port not in STARTTLS_PORTS:
        url = parts._replace(scheme="smtp+ssl").geturl()
    settings: dict[str, Any] = environ.Env.email_url_config(url)
    return settings
