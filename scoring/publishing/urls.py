from django.urls import path

from scoring.publishing.views import comparison, downloads, patients, report, study, value_set

_STUDY = "studies/<slug:slug>/"
_ONE = "value-sets/<uuid:key>/"

urlpatterns = [
    path(f"{_STUDY}report/", report.report, name="report"),
    path(f"{_STUDY}value-sets/", study.value_sets, name="value-sets"),
    path(f"{_STUDY}{_ONE}visibility/", study.visibility, name="value-set-visibility"),
    path(f"{_STUDY}{_ONE}supersede/", study.superseding, name="value-set-supersede"),
    path(_ONE, value_set.overview, name="value-set"),
    path(f"{_ONE}calculator/", value_set.calculator, name="value-set-calculator"),
    path(f"{_ONE}qalys/", value_set.qalys, name="value-set-qalys"),
    path(f"{_ONE}score/", patients.score_file, name="value-set-score"),
    path(f"{_ONE}compare/", comparison.compare, name="value-set-compare"),
    path(f"{_ONE}downloads/", downloads.downloads, name="value-set-downloads"),
    path(f"{_ONE}value-set.<slug:suffix>", downloads.download, name="value-set-download"),
]
