import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "chanceboard.settings")

application = get_wsgi_application()
# Import every view now, so that a fault stops the start and no visitor waits for the imports.
get_resolver().url_patterns  # noqa: B018
# What is loaded stays for good, so the garbage collector need not keep looking through it.
gc.freeze()
