"""The links by which people complete an interview alone."""

from base64 import b64encode
from collections.abc import Sequence
from uuid import UUID

import segno
from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from elicitation.errors import InputError
from elicitation.fieldwork.actions.cases import add_cases, new_reference
from elicitation.fieldwork.actions.links import (
    LINK_LIFETIME,
    issue_personal_links,
    save_shared_link,
)
from elicitation.fieldwork.forms.links import (
    RETURN_ADDRESSES,
    OpenLinkForm,
    PanelForm,
    PersonalLinksForm,
    never_filled,
)
from elicitation.fieldwork.models import Case, SharedLink
from elicitation.fieldwork.queries.cases import contact_of
from elicitation.fieldwork.queries.dispositions import disposed_interviews
from elicitation.fieldwork.queries.links import link_address, secret_of
from elicitation.fieldwork.sample_list import Listed
from elicitation.interviews.queries.languages import shell_context
from elicitation.studies.actions import audit
from elicitation.studies.queries import ADMINISTERS, Access
from elicitation.studies.views.guards import form_methods, shows_live, study_page
from elicitation.tables.columns import Column
from elicitation.tables.writer import stream_csv

_MAILING = ("name", "email", "phone", "address")
_PER_ADDRESS = 20


@require_safe
def join(request: HttpRequest) -> HttpResponse:
    """An empty shell, the same for everyone. The link's secret goes to the API, which checks."""
    return render(request, "fieldwork/join.html", shell_context(request))


@study_page(ADMINISTERS)
@form_methods
def links(request: HttpRequest, access: Access) -> HttpResponseBase:
    study = access.study
    unlinked = study.cases.filter(link_digest="").select_related("contact").order_by("reference")
    form = PersonalLinksForm(request.POST or None)
    if form.is_valid():
        given = form.cleaned_data
        try:
            if given["whom"] == "new":
                listed = [Listed(new_reference(), None, {}) for _ in range(given["count"])]
                made = add_cases(study=study, listed=listed, by=access.user)
                unlinked = unlinked.filter(pk__in=[case.pk for case in made])
            if cases := list(unlinked[: given["count"]]):
                return hand_out_links(request, access, cases, sheet=given["output"] == "sheet")
            raise InputError("No case is without a link. Replace links from the list of cases.")
        except InputError as error:
            form.add_error(None, str(error))
    entered = Count("entries", filter=Q(entries__live=study.live))
    shared = list(study.shared_links.annotate(entered=entered).order_by("provider"))
    context = {
        "access": access,
        "form": form,
        "unlinked": unlinked.count(),
        "open_link": next((link for link in shared if not link.provider), None),
        "panels": [link for link in shared if link.provider],
    }
    return render(request, "fieldwork/links.html", context)


def hand_out_links(
    request: HttpRequest, access: Access, cases: Sequence[Case], *, sheet: bool
) -> HttpResponse:
    """The secrets are not kept, so this one response has to hold them in every form wanted."""
    secrets = issue_personal_links(study=access.study, cases=cases, by=access.user)
    made = [(case, _address(request, secret)) for case, secret in zip(cases, secrets, strict=True)]
    columns = [Column(name) for name in ("reference", *_MAILING, "link")]
    rows = ((x.reference, *map(contact_of(x).get, _MAILING), link) for x, link in made)
    table, name = b"".join(stream_csv(columns, rows)), f"{access.study.slug}-links.csv"
    if not sheet:
        return _download(table, name)
    context = {
        "access": access,
        "cards": [(case, link, _qr_code(link)) for case, link in made],
        "table": b64encode(table).decode(),
        "name": name,
        "days": LINK_LIFETIME.days,
        "address": made[0][1],
    }
    return render(request, "fieldwork/sheet.html", context)


@study_page(ADMINISTERS)
@form_methods
def shared_link(
    request: HttpRequest, access: Access, link_id: UUID | None = None, panel: bool = False
) -> HttpResponse:
    study = access.study
    per_address = None if panel else _PER_ADDRESS
    # The form would show a default that only the database knows as the name of a Python object.
    link = SharedLink(study=study, per_address=per_address, id_parameter="", declined_url="")
    if link_id:
        link = get_object_or_404(study.shared_links, pk=link_id)
        panel = bool(link.provider)
    heading = link.provider or ("A commercial panel" if panel else "The open link")
    if link_id and request.POST.get("do") == "replace":
        save_shared_link(link=link, by=access.user, new_address=True)
        messages.success(request, "The link has a new address. The old one no longer works.")
        return redirect("shared-link", study.slug, link.pk)
    form = (PanelForm if panel else OpenLinkForm)(request.POST or None, instance=link)
    if form.is_valid():
        try:
            save_shared_link(link=link, by=access.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "The link is saved.")
            return redirect("shared-link", study.slug, link.pk)
    context: dict[str, object] = {
        "access": access,
        "form": form,
        "heading": heading,
        "panel": panel,
    }
    if link_id:
        context["link"] = link
        stored = study.shared_links.values_list(*RETURN_ADDRESSES).get(pk=link_id)
        context["unfilled"] = next(filter(None, map(never_filled, stored)), None)
        if secret := secret_of(link):
            address = _address(request, secret)
            context["address"] = f"{address}&{link.id_parameter}=" if panel else address
            context["code"] = None if panel else _qr_code(address)
    return render(request, "fieldwork/shared_link.html", context)


@study_page(ADMINISTERS)
@require_POST
def panel_members(request: HttpRequest, access: Access, link_id: UUID) -> HttpResponse:
    """For settling up with the provider. It holds no respondent code, and so leads to no answer."""
    study = access.study
    link = get_object_or_404(study.shared_links.exclude(provider=""), pk=link_id)
    members = disposed_interviews(study, live=shows_live(request, access)).filter(entry__link=link)
    members = members.exclude(entry__provider_id="").order_by("entry__provider_id")
    rows = members.values_list("entry__provider_id", "disposition")  # type: ignore[misc]
    table = b"".join(stream_csv((Column("id"), Column("disposition")), rows))
    audit(study=study, by=access.user, action="Exported a panel's ids", detail=link.provider)
    return _download(table, f"{study.slug}-panel-members.csv")


@study_page(ADMINISTERS)
@require_POST
def find_member(request: HttpRequest, access: Access, link_id: UUID) -> HttpResponse:
    """A member who asks their provider to withdraw them has only that id to go by."""
    study = access.study
    link = get_object_or_404(study.shared_links.exclude(provider=""), pk=link_id)
    member = request.POST.get("member", "").strip().replace("\0", "")
    entry = link.entries.filter(provider_id=member).order_by("-live").first() if member else None
    if entry is None:
        messages.error(request, "Nobody with that id has come, or they have already withdrawn.")
        return redirect("shared-link", study.slug, link.pk)
    audit(study=study, by=access.user, action="Looked up a provider's member", detail=link.provider)
    return redirect("withdraw", study.slug, entry.pk)


def _download(table: bytes, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(table, content_type="text/csv; charset=utf-8", headers=headers)


def _qr_code(address: str) -> str:
    # Any mask scans. Letting segno try all eight would take most of a large sheet's time.
    return segno.make_qr(address, error="m", mask=2).svg_data_uri(omitsize=True, light="#fff")


def _address(request: HttpRequest, secret: str) -> str:
    return request.build_absolute_uri(settings.PUBLIC_URL + link_address(secret))
