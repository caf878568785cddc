"""Saying what a version's questions meant, where it was stored without lasting codes."""

from django.contrib import messages
from django.http import HttpResponse

from designer.views.draft_page import DraftPage, design_page
from elicitation.errors import InputError
from elicitation.studies.actions import settle_version
from elicitation.studies.queries import unclear_version


@design_page()
def settle(draft: DraftPage) -> HttpResponse:
    request, study, problem = draft.request, draft.access.study, ""
    unclear = unclear_version(study)
    matching = unclear.matching if unclear else None
    if request.method == "POST":
        if not unclear or request.POST.get("version") != str(unclear.version.number):
            messages.error(request, "Not saved. Someone has settled that version meanwhile.")
            return draft.go("design-meanings")
        number, replies = unclear.version.number, request.POST.dict()
        try:
            matching = settle_version(
                study=study, number=number, replies=replies, by=draft.access.user
            )
        except InputError as error:
            problem = str(error)
        else:
            if not matching.unanswered:
                messages.success(request, f"Version {number} is settled.")
                return draft.go("design-meanings")
            problem = "Some questions below have no answer yet. One answer can lead to more."
    return draft.show(
        "meanings", "design-publish", unclear=unclear, matching=matching, problem=problem
    )
