from django.urls import path

from designer.views import (
    analyses,
    languages,
    meanings,
    preview,
    publishing,
    questions,
    rehearsing,
    sections,
    starting,
    status,
    system,
)

_STATUS = "studies/<slug:slug>/status/"
_DESIGN = "studies/<slug:slug>/design/"
_SECTION = f"{_DESIGN}sections/<slug:section>/"
_QUESTION = f"{_SECTION}questions/<slug:name>/"
_ANALYSIS = f"{_DESIGN}analyses/<slug:key>/"
_LANGUAGE = f"{_DESIGN}languages/<slug:code>/"

urlpatterns = [
    path("new-study/", starting.new_study, name="new-study"),
    path(_STATUS, status.status, name="study-status"),
    path(f"{_STATUS}go-live/", status.go_live, name="go-live"),
    path(f"{_STATUS}intake/", status.set_intake, name="set-intake"),
    path(_DESIGN, sections.outline, name="design"),
    path(f"{_DESIGN}basics/", system.basics, name="design-basics"),
    path(f"{_DESIGN}system/", system.edit, name="design-system"),
    path(f"{_DESIGN}system/replace/", system.replace, name="design-replace-system"),
    path(f"{_DESIGN}system/table/", system.table, name="design-system-table"),
    path(f"{_DESIGN}new-section/", sections.add, name="design-add-section"),
    path(_SECTION, sections.edit, name="design-section"),
    path(f"{_SECTION}states/", sections.states, name="design-states"),
    path(f"{_SECTION}move/", sections.reorder, name="design-move-section"),
    path(f"{_SECTION}remove/", sections.remove, name="design-remove-section"),
    path(f"{_SECTION}new-question/", questions.edit, name="design-add-question"),
    path(_QUESTION, questions.edit, name="design-question"),
    path(f"{_QUESTION}move/", questions.reorder, name="design-move-question"),
    path(f"{_QUESTION}remove/", questions.remove, name="design-remove-question"),
    path(f"{_DESIGN}analyses/", analyses.listing, name="design-analyses"),
    path(f"{_DESIGN}new-analysis/", analyses.edit, name="design-add-analysis"),
    path(_ANALYSIS, analyses.edit, name="design-analysis"),
    path(f"{_ANALYSIS}remove/", analyses.remove, name="design-remove-analysis"),
    path(f"{_DESIGN}languages/", languages.listing, name="design-languages"),
    path(_LANGUAGE, languages.language, name="design-language"),
    path(f"{_LANGUAGE}texts/", languages.translate, {"part": "text"}, name="design-texts"),
    path(f"{_LANGUAGE}screens/", languages.translate, {"part": "wording"}, name="design-screens"),
    path(f"{_LANGUAGE}table/", languages.table, name="design-language-table"),
    path(f"{_LANGUAGE}remove/", languages.remove, name="design-remove-language"),
    path(f"{_DESIGN}preview/", preview.preview, name="design-preview"),
    path(f"{_DESIGN}rehearsal/", rehearsing.rehearsal, name="design-rehearsal"),
    path(f"{_DESIGN}rehearsal/progress/", rehearsing.progress, name="design-rehearsal-progress"),
    path(f"{_DESIGN}rehearsal/cancel/", rehearsing.cancel, name="design-rehearsal-cancel"),
    path(f"{_DESIGN}rehearsal/chart.svg", rehearsing.chart, name="design-rehearsal-chart"),
    path(f"{_DESIGN}publish/", publishing.publish, name="design-publish"),
    path(f"{_DESIGN}meanings/", meanings.settle, name="design-meanings"),
    path(f"{_DESIGN}discard/", publishing.discard, name="design-discard"),
    path(f"{_DESIGN}replace/", publishing.replace, name="design-replace"),
    path(f"{_DESIGN}draft.json", publishing.draft_file, name="design-draft-file"),
    path(f"{_DESIGN}versions/<int:number>.json", publishing.version_file, name="version-file"),
]
