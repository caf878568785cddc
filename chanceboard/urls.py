from django.urls import include, path

from chanceboard.operations.views import forget_lost_addresses, healthz

urlpatterns = [
    # First, as most requests are syncs.
    path("", include("elicitation.interviews.urls")),
    path("", include("elicitation.studies.urls")),
    path("", include("elicitation.fieldwork.urls")),
    path("", include("scoring.results.urls")),
    path("", include("elicitation.panels.urls")),
    path("", include("scoring.publishing.urls")),
    path("", include("chanceboard.transfer.urls")),
    path("", include("chanceboard.design.urls")),
    path("api/v1/", include("chanceboard.api.urls")),
    path("site/lost-addresses/forget/", forget_lost_addresses, name="forget-lost-addresses"),
    path("healthz", healthz, name="healthz"),
]
