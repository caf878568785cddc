"""Settings for tests that run Django in pytest's own process."""

import secrets
from pathlib import Path

from chanceboard.settings import *  # noqa: F403

SECRET_KEY = secrets.token_urlsafe(50)
DEMO = False
# The `django_db_modify_db_settings` fixture fills in the address, once a test needs a database.
# Until then it is a folder that cannot exist: an empty host would mean this machine's own server.
_NOWHERE = str(Path(__file__) / "no-database")
DATABASES = {
    "default": {"ENGINE": "django.db.backends.postgresql", "NAME": "postgres", "HOST": _NOWHERE}
}
# Messages are accepted and never run. The `server` fixture has a real broker and real workers.
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would list all the static files first.
WHITENOISE_AUTOREFRESH = True
