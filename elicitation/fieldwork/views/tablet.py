"""The interviewer's home screen, and the service worker that keeps it on a tablet."""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from elicitation.fieldwork.sharing import cookie_names
from elicitation.interviews.queries.languages import shipped_languages
from elicitation.protocols.language import standard_wording

_KEPT = ("tokens.css", "icon.svg", "interview/**/*.*", "tablet/**/*.*")


@require_safe
@cache_control(no_cache=True)
def tablet(request: HttpRequest) -> HttpResponse:
    """An empty shell, the same for everyone. The kit comes through the API, which checks."""
    return HttpResponse(_shell())


@require_safe
@cache_control(no_cache=True)
def worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_worker(), content_type="text/javascript; charset=utf-8")


def _shell() -> str:
    context = {
        "language": "en",
        "wording": standard_wording(),
        "languages": [each.model_dump() for each in shipped_languages()],
        "cookies": cookie_names(),
    }
    return render_to_string("fieldwork/tablet.html", context)


@cache
def _worker() -> str:
    """It names a digest of every file, so a tablet sees a new worker whenever one changes."""
    folder = Path(settings.STATICFILES_DIRS[0])
    files = sorted(path for pattern in _KEPT for path in folder.glob(pattern))
    digest = sha256(b"".join([_shell().encode(), *(path.read_bytes() for path in files)]))
    addresses = [reverse("tablet"), *(static(x.relative_to(folder).as_posix()) for x in files)]
    release = {"name": f"chanceboard-{digest.hexdigest()[:16]}", "addresses": addresses}
    source = (folder / "tablet/worker.js").read_text("utf-8")
    return f"self.RELEASE = {json.dumps(release)};\n{source}"
