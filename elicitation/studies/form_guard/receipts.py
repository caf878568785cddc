"""Remembering which sendings of a form have changed something."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.db import Error, connection
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from elicitation.studies.models import FormReceipt

KEPT_FOR = timedelta(days=90)

_LOCK = 0x43420100
_WRITE = re.compile(r'\b(?:INSERT INTO|(?<!FOR )(?<!KEY )(?<!DO )UPDATE|DELETE FROM)\s+"?(\w+)')
# A download or a wrong password writes only to these, and may be tried again.
_BOOKKEEPING = ("django_session", "axes_", "studies_auditentry", FormReceipt._meta.db_table)
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_LIKE_A_SECRET = re.compile(r"[\w-]{32}")


def receipt_key(request: HttpRequest, fields: dict[str, list[str]]) -> str:
    """The same only for the same person sending the same things to the same place.

    The fields include the form's random ticket, which is stored nowhere, so the key gives no way
    to guess a password that is among them.
    """
    files = []
    for name, uploads in request.FILES.lists():
        for upload in uploads:
            content = hashlib.sha256()
            for chunk in upload.chunks():
                content.update(chunk)
            upload.seek(0)
            files.append((name, upload.name, content.hexdigest()))
    whole = json.dumps([request.user.pk, request.get_full_path(), fields, files], sort_keys=True)
    return salted_hmac("form-receipt", whole, algorithm="sha256").hexdigest()


@contextmanager
def one_at_a_time(name: str) -> Iterator[None]:
    """Across all web processes. The lock goes with the connection, so a crash holds nothing."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, hashtext(%s))", [_LOCK, name])
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(%s, hashtext(%s))", [_LOCK, name])


def find_receipt(key: str) -> FormReceipt | None:
    return FormReceipt.objects.filter(key=key).first()


@contextmanager
def receipt_for_any_change(key: str) -> Iterator[None]:
    """Store a receipt beside each write, so that the two commit or roll back together.

    A form that was refused then leaves none, and a crash cannot leave a change without one.
    """
    insert = f"INSERT INTO {FormReceipt._meta.db_table} (key) VALUES (%s) ON CONFLICT DO NOTHING"

    def watch(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
        result = execute(sql, params, many, context)
        changes = any(not table.startswith(_BOOKKEEPING) for table in _WRITE.findall(str(sql)))
        if changes and context["cursor"].rowcount:
            with connection.cursor() as cursor:
                cursor.execute(insert, [key])
        return result

    with connection.execute_wrapper(watch):
        yield


def finish_receipt(key: str, location: str) -> None:
    """Note where the reply led. No reply's page is stored, since it may show a secret."""
    if _LIKE_A_SECRET.search(_UUID.sub("", location)):
        location = ""
    if FormReceipt.objects.filter(key=key).update(location=location):
        FormReceipt.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
