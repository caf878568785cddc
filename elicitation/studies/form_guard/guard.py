"""The middleware that adds two hidden fields to every staff form, and checks them on its return.

The ticket is random, and with the rest of the form it identifies one sending. The other field says
what the form showed. A POST that has no ticket goes straight to its view.
"""

import secrets
from collections.abc import Callable
from contextlib import ExitStack
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.html import format_html

from elicitation.studies.form_guard import receipts
from elicitation.studies.form_guard.changes import (
    Sent,
    Shown,
    differences,
    is_compared,
    merged,
    resent,
)
from elicitation.studies.form_guard.reading import CSRF_FIELD, PageForm, forms_in
from elicitation.studies.form_guard.redrawing import is_page, saved_forms

TICKET, SHOWN = "form_ticket", "form_shown"
_SENDING = "form_sending"


class _Sending(ExitStack):
    """What is held from just before a view until its reply is ready."""

    key = ""
    shown: Shown | None = None


class FormGuard:
    """It must come after the CSRF check, and after messages and htmx are set up."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self._respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with _Sending() as sending:
            vars(request)[_SENDING] = sending
            response = self._respond(request)
            if sending.key:
                receipts.finish_receipt(sending.key, response.get("Location", ""))
            # Still under the lock, so the reply's forms match what this request left.
            _add_fields(request, response, sending.shown)
            if sending.key and sending.shown and "HX-Request" in request.headers:
                _renew_shown(request, response, sending.shown)
        return response

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        if request.method != "POST" or request.path.startswith("/api/"):
            return None
        if not (request.POST.get(TICKET) and request.user.is_authenticated):
            return None
        sending: _Sending = vars(request)[_SENDING]
        sending.shown = shown = Shown.read(request.POST.get(SHOWN, ""))
        sent = {k: values for k, values in request.POST.lists() if k not in (CSRF_FIELD, SHOWN)}
        key = receipts.receipt_key(request, sent)
        # Nobody may save to this address between our comparing the form and the view's saving it.
        compares = shown is not None and bool(shown.digests)
        sending.enter_context(receipts.one_at_a_time(request.path if compares else key))
        if receipt := receipts.find_receipt(key):
            if receipt.location:
                return HttpResponseRedirect(receipt.location)
            return _tell(request, "web/sent_already.html", {"at": receipt.at, "shown": shown})
        if shown and compares and (warning := _warn_if_changed(request, shown, sent)):
            return warning
        sending.key = key
        sending.enter_context(receipts.receipt_for_any_change(key))
        return None


def _warn_if_changed(request: HttpRequest, shown: Shown, sent: Sent) -> HttpResponse | None:
    # If the form has gone, so has the thing that it changed, and its view says so.
    now = saved_forms(request, shown.page).get(shown.form)
    if not (now and (found := differences(shown, now, sent))):
        return None
    left_out = {TICKET, *(control.name for control in now.unkept)}
    mine = resent(now, {name: values for name, values in sent.items() if name not in left_out})
    # Each button has a form of its own, and a file or a password is asked for only once.
    both = None if now.unkept else merged(shown, now, mine, found)
    context = {
        "shown": shown,
        "differences": found,
        "mine": list(mine.items()),
        "both": both and list(both.items()),
        "ask_again": [
            x for x in now.unkept if x.name in request.FILES or sent.get(x.name, [""])[0]
        ],
        "guard_fields": _fields(Shown.of(now, shown.page)),
    }
    return _tell(request, "web/changed_meanwhile.html", context)


def _tell(request: HttpRequest, template: str, context: dict[str, object]) -> HttpResponse:
    if "HX-Request" not in request.headers:
        return render(request, template, context, status=HTTPStatus.CONFLICT)
    # htmx shows nothing of a reply that has an error's status.
    response = render(request, template, context)
    response["HX-Retarget"], response["HX-Reswap"] = "body", "innerHTML"
    return response


def _add_fields(request: HttpRequest, response: HttpResponse, sent_from: Shown | None) -> None:
    # Asking who it is would make any other page depend on the session.
    if not (is_page(response) and CSRF_FIELD.encode() in response.content):
        return
    if not request.user.is_authenticated:
        return
    html, page = response.text, request.get_full_path()
    forms = [form for form in forms_in(html, page) if TICKET not in form.hidden]
    saved = {form.name: form for form in forms}
    if request.method == "POST":
        # The reply's forms may hold what was typed, and not what is saved.
        page = sent_from.page if sent_from else page
        saved = saved_forms(request, page) if any(map(is_compared, forms)) else {}
    pieces, done = [], 0
    for form in forms:
        shown = Shown.of(saved[form.name], page) if form.name in saved else Shown(page, "", {})
        tag_end = form.start + len("<form")
        pieces += [html[done:tag_end], _attributes(form), html[tag_end : form.after_csrf]]
        pieces.append(_fields(shown))
        done = form.after_csrf
    response.content = "".join([*pieces, html[done:]])


def _attributes(form: PageForm) -> str:
    """After Back, a browser would put old values into a form that says it showed the saved ones."""
    has_saved_values = is_compared(form) and any(x.values for x in form.controls.values())
    return ' autocomplete="off"' if has_saved_values else ""


def _fields(shown: Shown) -> str:
    hidden = '<input type="hidden" name="{}" value="{}">'
    return format_html(hidden + hidden, TICKET, secrets.token_hex(16), SHOWN, shown.signed())


def _renew_shown(request: HttpRequest, response: HttpResponse, shown: Shown) -> None:
    """For a form that stays on its page, or its next save would be warned of this one."""
    if shown.digests and (now := saved_forms(request, shown.page).get(shown.form)):
        response["Form-Shown"] = Shown.of(now, shown.page).signed()
