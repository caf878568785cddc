"""A study's published value sets."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.errors import InputError
from elicitation.studies.queries import ADMINISTERS, READS_RESULTS, Access
from elicitation.studies.views.guards import form_methods, shows_live, study_page
from scoring.publishing.actions import Reservations, publish_value_set, set_public
from scoring.publishing.forms import PublishForm


@study_page(READS_RESULTS)
@form_methods
def value_sets(request: HttpRequest, access: Access) -> HttpResponse:
    live = shows_live(request, access)
    listed = list(access.study.publications.defer("value_set", "replicates"))
    name = listed[0].name if listed else access.study.title[:80]
    taken = {each.version for each in listed if each.name == name}
    version = next(n for n in range(len(taken) + 1, 2 * len(taken) + 2) if str(n) not in taken)
    initial = {"analysis": request.GET.get("analysis"), "name": name, "version": version}
    form = PublishForm(access, request.POST if request.method == "POST" else None, initial=initial)
    reservations = []
    if form.is_valid():
        try:
            publication = publish_value_set(**form.cleaned_data, live=live, by=access.user)
        except Reservations as error:
            reservations = str(error).splitlines()
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "It is published, and will never change.")
            return redirect(publication)
    context = {
        "access": access,
        "live": live,
        "publications": listed,
        "form": form,
        "reservations": reservations,
        "has_analyses": access.study.analyses.filter(listed=True).exists(),
    }
    return render(request, "publishing/study.html", context)


@study_page(ADMINISTERS)
@require_POST
def visibility(request: HttpRequest, access: Access, key: UUID) -> HttpResponse:
    publication = get_object_or_404(access.study.publications.all(), pk=key)
    public = request.POST.get("public") == "yes"
    set_public(publication=publication, public=public, by=access.user)
    messages.success(request, f"{publication} is now {'public' if public else 'private'}.")
    return redirect("value-sets", access.study.slug)
