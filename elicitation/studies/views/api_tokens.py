from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.studies.actions.tokens import create_api_token, withdraw_token
from elicitation.studies.forms.people import ApiTokenForm
from elicitation.studies.queries import READS_RESULTS, Access
from elicitation.studies.queries.people import api_tokens_for, grantable_roles
from elicitation.studies.views.guards import form_methods, study_page


@study_page(READS_RESULTS)
@form_methods
def api_tokens(request: HttpRequest, access: Access) -> HttpResponse:
    roles, secret = grantable_roles(access), None
    form = ApiTokenForm(request.POST or None, roles=roles)
    if form.is_valid():
        secret = create_api_token(access=access, **form.cleaned_data)
        form = ApiTokenForm(None, roles=roles)
    context = {"access": access, "form": form, "secret": secret, "tokens": api_tokens_for(access)}
    return render(request, "studies/people/api_tokens.html", context)


@study_page(READS_RESULTS)
@require_POST
def revoke(request: HttpRequest, access: Access, api_token: int) -> HttpResponse:
    found = get_object_or_404(api_tokens_for(access), pk=api_token)
    withdraw_token(token=found, by=access.user)
    messages.success(request, f"The token “{found}” no longer works.")
    return redirect("api-tokens", access.study.slug)
