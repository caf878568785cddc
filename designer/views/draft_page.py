"""What every design page stands on: the study's draft, and the ways to answer a request."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods

from designer.actions.drafts import edit_draft
from designer.drafting.documents import Document, Missing, fingerprint
from designer.drafting.faults import DraftFault
from designer.forms.base import DraftForm
from designer.queries import Working, working_copy
from elicitation.errors import InputError
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.views.guards import View, study_page

READ, WRITE = ("GET", "HEAD"), ("POST",)

_MENU = {
    "design": "Interview",
    "design-system": "System",
    "design-basics": "Basics",
    "design-analyses": "Planned analyses",
    "design-languages": "Languages",
    "design-rehearsal": "Rehearsal",
    "design-publish": "Publish",
}
_UNDER = {"design-analysis": "design-analyses", "design-screens": "design-languages"}


def _menu_of(route: str) -> str:
    return route if route in _MENU else _UNDER.get(route, "design")


@dataclass(frozen=True)
class DraftPage:
    request: HttpRequest
    access: Access
    working: Working

    @property
    def document(self) -> Document:
        return self.working.document

    def address(self, route: str, *arguments: str) -> str:
        return reverse(route, args=[self.access.study.slug, *arguments])

    def go(self, route: str, *arguments: str, ending: str = "") -> HttpResponse:
        return redirect(self.address(route, *arguments) + ending)

    def links(self, faults: list[DraftFault]) -> list[tuple[DraftFault, str]]:
        return [(f, self.address(*f.page) + (f.field and f"#id_{f.field}")) for f in faults]

    def show(self, template: str, menu: str, **context: Any) -> HttpResponse:
        faults = list(self.working.verdict.faults)
        counts = Counter(_menu_of(fault.page[0]) for fault in faults)
        here = [fault for fault in faults if self.address(*fault.page) == self.request.path]
        shared = {
            "access": self.access,
            "working": self.working,
            "seen": fingerprint(self.document),
            "menu": [
                (self.address(to), name, counts[to], to == menu) for to, name in _MENU.items()
            ],
            "faults": self.links(faults),
            "faults_here": self.links(here),
        }
        return render(self.request, f"design/{template}.html", shared | context)

    def edit(self, what: str, change: Callable[[Document], object]) -> None:
        edit_draft(study=self.access.study, change=change, what=what, by=self.access.user)

    def saves(self, form: DraftForm, said: str = "Saved to the draft.") -> bool:
        """Whether the form was sent and is now in the draft. If not, it holds its errors."""
        if not form.is_valid():
            return False
        try:
            self.edit(form.what, form.save)
        except InputError as error:
            form.add_error(None, str(error))
            return False
        if said:
            messages.success(self.request, "\n".join([said, *form.notes]))
        return True

    def stay_or_go(self, page: tuple[str, ...], onward: HttpResponse) -> HttpResponse:
        """After saving: back to the same page if it still has faults."""
        working = working_copy(self.access.study)
        faulty = working and any(fault.page == page for fault in working.verdict.faults)
        return self.go(*page) if faulty else onward

    def ask(self, menu: str, question: str, text: str, verb: str, back: str) -> HttpResponse:
        return self.show("confirm", menu, question=question, text=text, verb=verb, back=back)


def design_page(methods: tuple[str, ...] = READ + WRITE) -> Callable[[View], View]:
    """The view takes a DraftPage, in place of the request and the study's slug."""

    def guard(view: View) -> View:
        @study_page(ADMINISTERS)
        @require_http_methods(list(methods))
        @wraps(view)
        def page(request: HttpRequest, access: Access, **found: Any) -> Any:
            if not (working := working_copy(access.study)):
                status = 409 if request.method == "POST" else 200
                return render(request, "design/none.html", {"access": access}, status=status)
            draft = DraftPage(request, access, working)
            try:
                return view(draft, **found)
            except Missing as error:
                if request.method != "POST":
                    raise Http404(str(error)) from None
                messages.error(request, f"Nothing was changed. {error}")
                return draft.go("design")

        return page

    return guard


def download(content: bytes, name: str, kind: str) -> HttpResponse:
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, content_type=kind, headers={"Content-Disposition": disposition})
