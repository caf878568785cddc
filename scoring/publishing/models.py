import uuid

from django.db import models
from django.db.models.functions import Lower, Now
from django.urls import reverse
from django.utils.text import slugify

from elicitation.studies.models import Study
from scoring.results.models import ExactJSONField


class Data(models.TextChoices):
    REAL = "real", "real data"
    TEST = "test", "test data"
    SIMULATED = "simulated", "simulated data"

    @classmethod
    def of(cls, *, live: bool, simulated: bool) -> "Data":
        return cls.SIMULATED if simulated else cls.REAL if live else cls.TEST


class Publication(models.Model):
    """A value set under a name and a version. A trigger lets only `public` change.

    It refers to no result and no respondent, so nothing that happens to them can reach it.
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

    format = models.PositiveSmallIntegerField(default=1)
    """The version of `account` and `content`, which every later release must still read."""
    account = ExactJSONField()
    """How it was obtained, in words."""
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
        )

    def __str__(self) -> str:
        """Wherever it is named, its title says if the data were not real."""
        return f"{self.label} ({self.trial})" if self.trial else self.label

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
    def file_stem(self) -> str:
        stem = slugify(f"{self.name}-{self.version}".replace(".", "-"), allow_unicode=True)
        return (stem or "value-set") + (f"-{self.data}" if self.trial else "")
