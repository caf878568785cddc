"""A new study."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from designer.actions.drafts import start_study
from designer.forms.studies import NewStudyForm
from designer.queries import may_start_studies
from elicitation.errors import InputError
from elicitation.studies.views.guards import signed_in


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def new_study(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not may_start_studies(user):
        raise PermissionDenied("Only an administrator can start a study.")
    form = NewStudyForm(request, user)
    if form.is_valid():
        slug, title = form.cleaned_data["slug"], form.cleaned_data["title"]
        try:
            start_study(slug=slug, title=title, document=form.document, origin=form.origin, by=user)
        except InputError as error:
            form.add_error("slug", str(error))
        else:
            messages.success(request, "The study has a draft. Publish it to start interviewing.")
            return redirect(
                "design" if form.document["system"]["attributes"] else "design-system", slug
            )
    return render(request, "design/new_study.html", {"form": form})
