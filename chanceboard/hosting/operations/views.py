from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from chanceboard.hosting.operations.address_notice import address_record
from chanceboard.hosting.operations.queries import health
from elicitation.studies.views.guards import site_page


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Open to all, for monitors: it tells which part is down and nothing else."""
    parts = health()
    down = [part for part, state in parts.items() if state == "down"]
    response = JsonResponse({"down": down, **parts}, status=503 if down else 200)
    # Django would log each 503 as an error, and monitors ask every few seconds.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


@site_page
@require_POST
def forget_lost_addresses(request: HttpRequest) -> HttpResponse:
    if record := address_record():
        record.forget_lost()
    return redirect("home")
