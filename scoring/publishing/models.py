import uuid

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower, Now
from django.urls import reverse
from django.utils.text import slugify

from elicitation.studies.models import Study
from scoring.results.models import ExactJSONField

FORMAT = 2
"""Format 1 names no analysis and has no record. Its account says what was set, not what ran."""


class Data(models.TextChoices):
    REAL = "real", "real data"
    TEST = "test", "test data"
    SIMULATED = "simulated", "simulated data"

    @classmethod
    def of(cls, *, live: bool, simulated: bool) -> "Data":
        return cls.SIMULATED if simulated else cls.REAL if live else cls.TEST


class Publication(models.Model):
    """A value set under a name and a version.

    A trigger lets only `public` and `superseded_*` change. It refers to no result and no
    respondent, so nothing that happens to them can reach it.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.PROTECT, related_name="publications")
    public = models.BooleanField()
    name = models.CharField(max_length=80)
    version = models.CharField(max_length=20)
    description = models.TextField(blank=True)
    data = models.CharField(choices=Data)
    levels = models.CharField()
    """The system's counts, as in 4,5,5,8, by which comparable value sets are found."""
    published_at = models.DateTimeField(db_default=Now())
    taken_at = models.DateTimeField()
    """When its data were read."""

    superseded_at = models.DateTimeField(null=True)
    superseded_because = models.TextField(blank=True, db_default="", default="")

    format = models.PositiveSmallIntegerField(default=FORMAT)
    """The version of `account` and `content`, which every later release must still read."""
    account = ExactJSONField()
    """How it was obtained: the study's title, the analysis's name, and paragraphs."""
    content = ExactJSONField()
    """The figures of its fit."""
    value_set = models.TextField()
    replicates = models.TextField(blank=True)

    class Meta:
        ordering = ("-published_at",)
        constraints = (
            models.UniqueConstraint(
                "study", Lower("name"), Lower("version"), name="one_value_set_a_version"
            ),
            models.CheckConstraint(
                condition=Q(superseded_at=None, superseded_because="")
                | Q(superseded_at__isnull=False) & ~Q(superseded_because=""),
                name="superseded_with_a_reason",
            ),
        )

    def __str__(self) -> str:
        """Wherever it is named, its title says if the data were not real, or it is superseded."""
        marks = filter(None, [self.trial, "superseded" if self.superseded_at else ""])
        return self.label + "".join(f" ({mark})" for mark in marks)

    def get_absolute_url(self) -> str:
        return reverse("value-set", args=[self.pk])

    @property
    def label(self) -> str:
        return f"{self.name}, version {self.version}"

    @property
    def trial(self) -> str:
        """`test data` or `simulated data`, or nothing for real data."""
        return "" if self.data == Data.REAL else Data(self.data).label

    @property
    def analysis_name(self) -> str:
        """As it was on publishing. Empty in format 1."""
        return str(self.account.get("analysis", ""))

    @property
    def superseded_notice(self) -> str:
        if not (at := self.superseded_at):
            return ""
        return f"It was superseded on {at.day} {at:%B %Y}. The reason: {self.superseded_because}"

    @property
    def warning_columns(self) -> dict[str, str]:
        """What each row of a table of its utilities must carry, by heading."""
        cells = {"value_set_fitted_to": self.trial, "value_set_superseded": self.superseded_notice}
        return {heading: cell for heading, cell in cells.items() if cell}

    @property
    def file_stem(self) -> str:
        # The analysis's name is cut short, to leave room within a file system's limit.
        words = f"{self.analysis_name[:40]}-{self.name}-{self.version}"
        stem = slugify(words.replace(".", "-"), allow_unicode=True) or "value-set"
        marks = [self.data if self.trial else "", "superseded" if self.superseded_at else ""]
        return "-".join(filter(None, [stem, *marks]))
