import json
from typing import Any, cast

from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.urls import reverse

from elicitation.studies.models import Study
from scoring.methods.model import Model
from scoring.methods.registry import find_model
from scoring.methods.value_sets import ValueSet
from scoring.results.contents.stored import StoredFit, StoredSample

FORMAT = 1
"""The version of what snapshots and results hold, which `contents/stored.py` describes."""


class ExactJSONField(models.Field):  # type: ignore[type-arg]
    """JSON kept as text, since jsonb sorts keys and a model's parameters have an order."""

    def db_type(self, connection: Any) -> str:
        return "text"

    def from_db_value(self, value: str | None, *_: object) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, allow_nan=False)


class Analysis(models.Model):
    """A model with its options. It is fitted to test data and to live data separately."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    name = models.CharField(max_length=80)
    model = models.CharField()
    options = ExactJSONField()
    target_width = models.FloatField(null=True)
    """The mean width wanted of states' intervals. Precision is followed only once it is set."""
    listed = models.BooleanField(default=True)
    """False for one that lasts only while `chanceboard results` waits for it."""
    slow = models.BooleanField(db_default=False, default=False)
    """Its fit was too much for the live worker, and is a job for the slow queue."""
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name_plural = "analyses"
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("study", "name"), condition=Q(listed=True), name="one_analysis_a_name"
            ),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("analysis", args=[self.study.slug, self.pk])


class RefitState(models.Model):
    """Where the refitting of one mode of a study stands."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="refit_states")
    live = models.BooleanField()
    version = models.BigIntegerField(default=0)
    """Rises whenever an open page has something new to show."""
    attempts = models.PositiveIntegerField(default=0)
    """Refits begun since the last that finished."""
    not_before = models.DateTimeField(db_default=Now())
    stopped = models.TextField(blank=True, db_default="", default="")
    """Why there will be no more refits until someone asks."""
    erasures = models.BigIntegerField(db_default=0, default=0)
    """Rises when answers are erased. Work that read its data before then is not stored."""

    class Meta:
        constraints = (models.UniqueConstraint(fields=("study", "live"), name="one_state_a_mode"),)

    def __str__(self) -> str:
        return f"Refits of study {self.study_id}"


class Replaceable(models.Model):
    """A row that a worker or an erasure may delete at any moment."""

    class Meta:
        abstract = True

    def refresh_from_db(self, *args: Any, fields: Any = None, **options: Any) -> None:
        # Django fetches a deferred field on first use. That would fail only when the row had just
        # gone, which few tests would see, so it fails always.
        if fields:
            raise RuntimeError(f"Load {fields} with the row, which may be gone by now.")
        super().refresh_from_db(*args, **options)


class Snapshot(Replaceable):
    """The counts and the plain means of a study at one moment."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="snapshots")
    live = models.BooleanField()
    format = models.PositiveSmallIntegerField(default=FORMAT)
    taken_at = models.DateTimeField()
    digest = models.CharField()
    """Of the data, so that a result can be known to be up to date."""
    counts = ExactJSONField()
    answers = ExactJSONField()

    def __str__(self) -> str:
        return f"Snapshot at {self.taken_at}"


class Kind(models.IntegerChoices):
    """What can be worked out for an analysis, the most urgent first."""

    FIT = 1
    INTERVALS = 2
    CHECKS = 3
    PRECISION = 4


class Result(Replaceable):
    """What one kind of work gave for an analysis at one moment, or why it gave nothing."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="results")
    live = models.BooleanField()
    kind = models.PositiveSmallIntegerField(choices=Kind)
    format = models.PositiveSmallIntegerField(default=FORMAT)
    taken_at = models.DateTimeField()
    digest = models.CharField()
    settings = ExactJSONField()
    error = models.TextField(blank=True)
    content = ExactJSONField(default=dict)

    # These grow with the sample, so a page loads only those that it needs.
    summary = ExactJSONField(null=True)
    """What `chanceboard fit --json` prints."""
    left_out = ExactJSONField(default=list)
    value_set = models.TextField(blank=True)
    replicates = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} at {self.taken_at}"

    @property
    def model(self) -> Model:
        return find_model(self.settings["model"])

    @property
    def fit(self) -> StoredFit:
        """The content of a fit, or of its intervals, that has no error."""
        return cast(StoredFit, self.content)

    @property
    def sample(self) -> StoredSample | None:
        """Who was left out, which even a fit that failed may say."""
        return cast(StoredSample, self.content) if "flow" in self.content else None

    def read_value_set(self) -> ValueSet | None:
        return ValueSet.model_validate_json(self.value_set) if self.value_set else None


class Job(models.Model):
    """Work for the slow queue. It is due for as long as `done` differs from `wanted`."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="jobs")
    live = models.BooleanField()
    kind = models.PositiveSmallIntegerField(choices=Kind)
    wanted = models.CharField()
    done = models.CharField(blank=True)
    percent = models.PositiveSmallIntegerField(null=True)
    """Empty unless a worker is at it."""
    attempts = models.PositiveIntegerField(default=0)
    not_before = models.DateTimeField(db_default=Now())
    stopped = models.TextField(blank=True, db_default="", default="")
    """Why it will not run again until someone asks, or changes the analysis."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("analysis", "live", "kind"), name="one_job_a_kind"),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of analysis {self.analysis_id}"


class OutsideTable(models.Model):
    """Mean utilities from another survey, against which every analysis is checked."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="outside_tables")
    name = models.CharField()
    means = ExactJSONField()
    """Pairs of a state and its mean."""

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=("study", "name"), name="one_table_a_name"),)

    def __str__(self) -> str:
        return self.name
