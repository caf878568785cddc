"""The addresses and keys that get a device into a room."""

import socket
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import salted_hmac

from elicitation.network import own_addresses
from elicitation.panels.models import Panel, Seat
from elicitation.studies.templatetags.staff import is_local


def keyed(*parts: object) -> str:
    return salted_hmac("panels", " ".join(map(str, parts)), algorithm="sha256").hexdigest()[:32]


def seat_key(seat: Seat, after_moves: int | None = None) -> str:
    """Each move makes a new one. The earlier ones can be worked out again, and so be known."""
    moves = len(seat.opened_at_moves) if after_moves is None else after_moves
    return keyed("seat", seat.interview_id, moves) if moves else keyed("seat", seat.interview_id)


def display_key(panel: Panel) -> str:
    return keyed("display", panel.pk)


def display_address(panel: Panel) -> str:
    return f"{reverse('panel-display')}#{panel.pk}.{display_key(panel)}"


def join_address(request: HttpRequest) -> str:
    """As a phone must ask for it. A laptop that serves a room knows itself as localhost."""
    path = reverse("panel-join")
    if settings.PUBLIC_URL:
        return f"{settings.PUBLIC_URL}{path}"
    asked = request.build_absolute_uri(path)
    # Only a server that listens beyond this machine answers to any name.
    if is_local(asked) and "*" in settings.ALLOWED_HOSTS and (host := _room_host()):
        return f"http://{host}:{urlsplit(asked).port or 80}{path}"
    return asked


def _room_host() -> str | None:
    """Wi-Fi routers mostly hand out 192.168 or 10 addresses, and virtual bridges take 172."""
    hosts = map(str, own_addresses(socket.AF_INET))
    return min(hosts, key=lambda h: (not h.startswith("192."), h.startswith("172.")), default=None)
