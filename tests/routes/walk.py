"""Listing every route, and requesting one as each kind of asker."""

import re
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from http.cookies import SimpleCookie
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study, issue_token
from elicitation.studies.models import Role, Token
from tests.routes import declared
from tests.support.staff import client_of, member

PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")
NOTHING = {"int": 999_999, "uuid": UUID(int=0)}
WRITE = re.compile(
    r'\b(?:INSERT INTO|(?<!FOR )(?<!KEY )(?<!DO )UPDATE|DELETE FROM)\s+"?(\w+)', re.I
)


@dataclass(frozen=True)
class Route:
    pattern: str
    name: str
    view: object

    @property
    def roles(self):
        own = getattr(getattr(self.view, "view_class", self.view), "roles", None)
        return own or declared.ROLES.get(self.name)

    def roles_for(self, method):
        if method == "post" and self.name in declared.POSTERS:
            return declared.POSTERS[self.name]
        readers = getattr(getattr(self.view, "view_class", None), "read_roles", None)
        return readers if readers and method == "get" else self.roles

    @property
    def is_api(self):
        return self.pattern.startswith("/api/")


def every_route(resolver=None, prefix="/"):
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            yield from every_route(entry, pattern)
        else:
            yield Route(pattern, entry.name or pattern, entry.callback)


class World:
    """A study with someone in each role, and an outsider who belongs to another."""

    def __init__(self):
        protocol = load_protocol("short")
        self.study = create_study(slug="ours", protocol=protocol, by=None)
        other = create_study(slug="theirs", protocol=protocol, by=None)
        self.users = {role: member(self.study, role) for role in Role.values}
        self.users["outsider"] = member(other, "analyst", "outsider")
        self.users["outside administrator"] = member(other, "administrator", "rival")
        self.users["site administrator"] = User.objects.create_superuser("root")
        self.cookies = {name: client_of(user).cookies for name, user in self.users.items()}
        self.tokens = {f"{role} token": self._token(self.study, role) for role in Role.values}
        self.tokens["outside token"] = self._token(other, "administrator")

    @cached_property
    def client(self):
        return Client(raise_request_exception=False)

    def _token(self, study, role):
        day = timedelta(days=1)
        return issue_token(purpose=Token.Purpose.API, lifetime=day, study=study, role=role)

    def address(self, route):
        """The address, and whether everything that it names exists."""
        missing = []

        def fill(found):
            kind, name = found.groups()
            known = declared.PARAMETERS
            if make := known.get(f"{route.name}:{name}") or known.get(name):
                return str(make(self))
            missing.append(name)
            return str(NOTHING.get(kind, "nothing"))

        address = PARAMETER.sub(fill, route.pattern)
        assert resolve(address).func is route.view, f"{address} leads to another route"
        return address, not missing

    def ask(self, asker, method, address):
        """The response and the tables written to. Whatever the request changed is undone."""
        written = set()

        def watch(execute, sql, *rest):
            written.update(WRITE.findall(str(sql)))
            return execute(sql, *rest)

        self.client.cookies = SimpleCookie(self.cookies.get(asker, {}))
        headers = {"Authorization": f"Bearer {self.tokens[asker]}"} if asker in self.tokens else {}
        as_json = method == "post" and address.startswith("/api/")
        body = {"data": {}, "content_type": "application/json"} if as_json else {}
        with transaction.atomic(), connection.execute_wrapper(watch):
            response = getattr(self.client, method)(address, headers=headers, **body)
            response.getvalue()
            transaction.set_rollback(True)
        return response, written
