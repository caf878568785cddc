"""Empty pages, the same for everyone. What they show comes through the API, which checks."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from elicitation.protocols.language import bundled_languages, bundled_wording


@require_safe
def join(request: HttpRequest) -> HttpResponse:
    """No study is known yet, so it speaks whichever bundled language the device prefers."""
    wordings = {
        language: {k: v for k, v in bundled_wording(language).items() if k.startswith("panel.join")}
        for language in bundled_languages()
    }
    return render(request, "panels/join.html", {"wordings": wordings})


@require_safe
def display(request: HttpRequest) -> HttpResponse:
    return render(request, "panels/display.html")
