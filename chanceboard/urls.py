from django.urls import include, path

from chanceboard.hosting.operations.views import forget_lost_addresses, healthz

urlpatterns = [
    # First, as most requests are syncs.
    path("", include("elicitation.sync.urls")),
    path("", include("elicitation.interviews.urls")),
    path("", include("elicitation.studies.urls")),
    path("", include("elicitation.fieldwork.urls")),
    path("", include("scoring.results.urls")),
    path("", include("elicitation.panels.urls")),
    path("", include("scoring.publishing.urls")),
    path("", include("scoring.exchange.urls")),
    path("", include("designer.urls")),
    path("api/v1/", include("chanceboard.api_urls")),
    path("site/lost-addresses/forget/", forget_lost_addresses, name="forget-lost-addresses"),
    path("healthz", healthz, name="healthz"),
]
