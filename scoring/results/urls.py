from django.urls import path

from scoring.results.views import analysis, editing, panels, stopping, study

_STUDY = "studies/<slug:slug>/"
_ONE = f"{_STUDY}analyses/<int:number>/"

urlpatterns = [
    path(_STUDY, study.results, name="study"),
    path(f"{_STUDY}answers/", study.answers, name="answers"),
    path(f"{_STUDY}panel-results/", panels.panel_results, name="panel-results"),
    path(f"{_STUDY}refit/", stopping.resume_refits, name="resume-refits"),
    path(f"{_STUDY}analyses/", study.analyses, name="analyses"),
    path(f"{_STUDY}analyses/new/", editing.settings, name="new-analysis"),
    path(_ONE, analysis.function, name="analysis"),
    path(f"{_ONE}respondents/", analysis.respondents, name="analysis-respondents"),
    path(f"{_ONE}validation/", analysis.validation, name="analysis-validation"),
    path(f"{_ONE}uncertainty/", analysis.uncertainty, name="analysis-uncertainty"),
    path(f"{_ONE}subgroups/", analysis.subgroups, name="analysis-subgroups"),
    path(f"{_ONE}attributes/", analysis.own_page, name="analysis-attributes"),
    path(f"{_ONE}value-set.json", analysis.value_set_file, name="analysis-value-set"),
    path(f"{_ONE}settings/", editing.settings, name="analysis-settings"),
    path(f"{_ONE}remove/", editing.remove, name="remove-analysis"),
    path(f"{_ONE}option/", editing.set_option, name="analysis-option"),
    path(f"{_ONE}target/", editing.set_target, name="analysis-target"),
    path(f"{_ONE}jobs/<int:kind>/cancel/", stopping.cancel_job, name="cancel-job"),
    path(f"{_ONE}jobs/<int:kind>/resume/", stopping.resume_job, name="resume-job"),
    path(f"{_ONE}tables/", editing.add_table, name="add-outside-table"),
    path(f"{_ONE}tables/<int:table>/remove/", editing.remove_table, name="remove-outside-table"),
]
