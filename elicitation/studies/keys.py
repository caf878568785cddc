"""Secrets for links and tokens."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def digest_of(secret: str) -> str:
    """A fast hash is enough: the secrets are random, so there is no list of likely ones to try."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
