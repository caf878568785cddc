"""Starting Django in a command, with a plain refusal for a variable that is set wrongly.

No message quotes an address, which may hold a password.
"""

import logging
import os
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import django
import environ
from django.core.exceptions import ImproperlyConfigured

from elicitation.errors import InputError

_ESCAPES = "In a password, write / as %2F, ? as %3F, # as %23 and @ as %40."


def set_up_django() -> None:
    check_variables(os.environ)
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from None


def check_variables(variables: Mapping[str, str]) -> None:
    rules: dict[str, tuple[Callable[[str], object], str]] = {
        "DATABASE_URL": (_is_database, f"like postgresql://user:password@host/name. {_ESCAPES}"),
        "EMAIL_URL": (_is_mail_server, f"like smtp+tls://user:password@host:587. {_ESCAPES}"),
        "TIME_ZONE": (ZoneInfo, "the name of a time zone, such as Europe/London or UTC."),
        "CHANCEBOARD_SILENCE_SECONDS": (
            lambda seconds: 1 <= int(seconds) <= 3600,
            "a whole number from 1 to 3600.",
        ),
        "LOG_LEVEL": (
            logging.getLevelNamesMapping().__contains__,
            "DEBUG, INFO, WARNING or ERROR.",
        ),
    }
    faults = [
        f"{name} must be {wanted}"
        for name, (test, wanted) in rules.items()
        if variables.get(name) and not _passes(test, variables[name])
    ]
    if faults:
        raise InputError("\n".join(faults))


def _passes(test: Callable[[str], object], value: str) -> bool:
    try:
        return bool(test(value))
    except (ValueError, LookupError, OSError, ImproperlyConfigured):
        return False


def _is_database(url: str) -> bool:
    return urlsplit(url).scheme in ("postgresql", "postgres") and bool(
        environ.Env.db_url_config(url)
    )


def _is_mail_server(url: str) -> bool:
    return bool(environ.Env.email_url_config(url))
