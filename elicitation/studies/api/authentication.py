"""Staff reach the API with their session, and programs with a study's token."""

from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication, SessionAuthentication
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.views import APIView

from elicitation.studies.models import Token
from elicitation.studies.queries import Access, access_to, valid_token


class Session(SessionAuthentication):
    def enforce_csrf(self, request: Request) -> None:
        try:
            super().enforce_csrf(request)
        except exceptions.PermissionDenied as error:
            raise exceptions.PermissionDenied(str(error.detail), code="csrf") from None


class Bearer(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Any] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        return AnonymousUser(), self.credential(secret.strip())

    def credential(self, secret: str) -> object:
        token = valid_token(secret, Token.Purpose.API)
        if token is None:
            raise exceptions.AuthenticationFailed("The token is wrong, revoked or expired.")
        return token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class Identified(BasePermission):
    def has_permission(self, request: Request, view: APIView) -> bool:
        return request.auth is not None or request.user.is_authenticated


class StaffView(APIView):
    """Knows who is asking. A route with a study's `slug` is a StudyView."""

    authentication_classes: tuple[type[BaseAuthentication], ...] = (Bearer, Session)
    permission_classes = (Identified,)


class StudyView(StaffView):
    """Lets in only the `roles` of the study in the address, and gives its methods `access`."""

    roles: Collection[str] = ()
    read_roles: Collection[str] = ()
    """For a GET, where they are not the same."""
    access: Access

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        roles = self.read_roles if request.method in ("GET", "HEAD") else ()
        self.access = access_to(kwargs["slug"], asker(request), roles or self.roles)


def asker(request: Request) -> User | Token:
    found = request.auth or request.user
    assert isinstance(found, User | Token)
    return found


class _BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = Bearer
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class _SessionScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = Session
    name = "session"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "apiKey", "in": "cookie", "name": settings.SESSION_COOKIE_NAME}
