"""Secrets for links and tokens."""

import hashlib
import secrets

_CLEAR = "0123456789abcdefghjkmnpqrstvwxyz"


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def digest_of(secret: str) -> str:
    """A fast hash is enough: the secrets are random, so there is no list of likely ones to try."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_recovery_code() -> str:
    """80 random bits, in letters and digits that are hard to mistake for one another."""
    groups = ("".join(secrets.choice(_CLEAR) for _ in range(4)) for _ in range(4))
    return "-".join(groups)


def plain_code(typed: str) -> str:
    return "".join(filter(str.isalnum, typed)).lower()
