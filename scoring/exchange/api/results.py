"""A study's analyses, and their newest results."""

from datetime import datetime
from typing import Any

from django.shortcuts import get_object_or_404
from pydantic import Field
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.frozen import Frozen
from elicitation.studies.api.authentication import StudyView
from elicitation.studies.queries import READS_RESULTS
from scoring.exchange.api.asking import (
    InMode,
    ListPage,
    Mode,
    NumberedPaging,
    described,
    mode_of,
    page,
    reply,
)
from scoring.methods.record import FitRecord
from scoring.methods.result import NO_VALUE_SET
from scoring.methods.value_sets import ValueSet
from scoring.results.contents.stored import stored_record
from scoring.results.models import Analysis, Kind
from scoring.results.queries.data import consistent_view
from scoring.results.queries.job_status import (
    JobStatus,
    describe_stopped_refits,
    job_statuses,
    newest_snapshot,
)
from scoring.results.work import has_bootstrap, settings_for


class ListedAnalysis(Frozen):
    id: int
    name: str
    model: str
    options: dict[str, str]


class AnalysisPage(ListPage[ListedAnalysis]):
    pass


class NewestResult(Frozen):
    mode: Mode
    up_to_date: bool = Field(description="It has all the data, and the present settings.")
    taken_at: datetime | None = Field(description="When its data were read. Null before any fit.")
    simulated: int = Field(description="How many of its respondents are simulated.")
    failure: str | None = Field(
        description="Why the model could not be fitted, or work on it stopped."
    )
    summary: dict[str, Any] | None = Field(description="What `chanceboard fit --json` prints.")
    record: FitRecord | None = Field(
        description="What the fit really did. Null with no fit, or one from before records."
    )


class NotFitted(APIException):
    status_code = 409
    default_code = "not-fitted"
    default_detail = "This analysis has not been fitted yet."


class NoValueSet(APIException):
    status_code = 409
    default_code = "no-value-set"
    default_detail = NO_VALUE_SET


class Analyses(StudyView):
    roles = READS_RESULTS

    @described("results", "List analyses", {200: AnalysisPage}, query=NumberedPaging)
    def get(self, request: Request, slug: str) -> Response:
        """An analysis is a model with its options, which the worker keeps fitted."""
        listed = self.access.study.analyses.filter(listed=True)
        return page(request, NumberedPaging.of(request), listed, "pk", _describe)


def _describe(analyses: list[Analysis]) -> list[ListedAnalysis]:
    return [
        ListedAnalysis(
            id=each.pk,
            name=each.name,
            model=each.model,
            options={name: str(value) for name, value in each.options.items()},
        )
        for each in analyses
    ]


class AnalysisView(StudyView):
    roles = READS_RESULTS

    def find(self, request: Request, number: int) -> tuple[Analysis, bool]:
        study = self.access.study
        live = InMode.of(request).live(study)
        return get_object_or_404(study.analyses, pk=number, listed=True), live

    def value_set(self, request: Request, number: int) -> ValueSet:
        analysis, live = self.find(request, number)
        status = _job_status(analysis, Kind.FIT, live, "value_set")
        if not (result := status.latest):
            raise NotFitted(status.error or None)
        if result.error:
            raise NotFitted(result.error)
        if not (value_set := result.read_value_set()):
            raise NoValueSet
        return value_set


def _job_status(analysis: Analysis, kind: Kind, live: bool, load: str) -> JobStatus:
    return job_statuses([analysis], [kind], live=live, load=[load])[analysis.pk, kind]


class AnalysisResult(AnalysisView):
    @described("results", "Get a result", {200: NewestResult}, query=InMode)
    def get(self, request: Request, slug: str, number: int) -> Response:
        """It answers at once. To wait for the worker, ask again until `up_to_date` is true.

        That never happens while `failure` says that the work has stopped.
        """
        study = self.access.study
        with consistent_view():
            analysis, live = self.find(request, number)
            kind = Kind.INTERVALS if has_bootstrap(analysis) else Kind.FIT
            status = _job_status(analysis, kind, live, "summary")
            snapshot = newest_snapshot(study, live=live, answers=False)
            waiting = study.changes.filter(live=live).exists()
            halted = study.refit_states.filter(live=live).exclude(stopped="").first()
        result = status.latest
        failure = result.error if result else ""
        if halted:
            failure = describe_stopped_refits(halted.stopped)
        elif status.stopped:
            failure = status.error
        wanted = (snapshot and snapshot.digest, settings_for(analysis, kind))
        newest = NewestResult(
            mode=mode_of(live),
            up_to_date=bool(result and not waiting and (result.digest, result.settings) == wanted),
            taken_at=result.taken_at if result else None,
            simulated=result.sample["counts"]["simulated"] if result and result.sample else 0,
            failure=failure or None,
            summary=result.summary if result else None,
            record=stored_record(result.fit) if result else None,
        )
        return reply(newest)


class AnalysisValueSet(AnalysisView):
    @described("results", "Get a value set", {200: ValueSet}, query=InMode)
    def get(self, request: Request, slug: str, number: int) -> Response:
        """The newest fitted function, as the file that `chanceboard score` reads."""
        return reply(self.value_set(request, number))
