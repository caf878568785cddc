import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.urls import reverse

from elicitation.fieldwork.quotas import QuotaRule
from elicitation.interviews.models import Interview
from elicitation.studies.models import ProtocolVersion, Study

DEFAULT_IDLE_MINUTES = 120


class Disposition(models.TextChoices):
    COMPLETE = "complete", "Complete"
    IN_PROGRESS = "in-progress", "In progress"
    BROKE_OFF = "broke-off", "Broke off"
    REFUSED = "refused", "Refused"
    WITHDRAWN = "withdrawn", "Withdrawn"
    SET_ASIDE = "set-aside", "Set aside"
    NOT_REACHED = "not-reached", "Not reached"
    INELIGIBLE = "ineligible", "Ineligible"
    OVER_QUOTA = "over-quota", "Over quota"
    NOT_TRIED = "not-tried", "Not tried yet"


class FieldSettings(models.Model):
    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="+")
    idle_minutes = models.PositiveIntegerField(default=DEFAULT_IDLE_MINUTES)
    """How long a place is held for someone from whom nothing arrives."""

    class Meta:
        verbose_name_plural = "field settings"

    def __str__(self) -> str:
        return f"Settings of study {self.pk}"


class Quota(models.Model):
    """Test and live mode share the rule, and count against it apart."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="quotas")
    document = models.JSONField()

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.rule.name

    @property
    def rule(self) -> QuotaRule:
        return QuotaRule.model_validate(self.document)


class Case(models.Model):
    """Someone on the sample list. What became of them is kept apart for each mode."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.CASCADE, related_name="cases")
    reference = models.CharField()
    interviewer = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    link_digest = models.CharField(blank=True, db_index=True)
    link_expires_at = models.DateTimeField(null=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("study", "reference"), name="one_case_a_reference"),
        )

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.study.slug, self.pk])


class Contact(models.Model):
    """How to reach a case. No query of answers reads this table, and it can be emptied alone."""

    case = models.OneToOneField(Case, models.CASCADE, primary_key=True, related_name="contact")
    name = models.CharField(blank=True)
    phone = models.CharField(blank=True)
    email = models.CharField(blank=True)
    address = models.TextField(blank=True)
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Contact details of case {self.pk}"


class Attempt(models.Model):
    """An approach that led to no complete interview. Without a case, it stands for one person."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.CASCADE, related_name="attempts")
    live = models.BooleanField()
    case = models.ForeignKey(Case, models.CASCADE, null=True, related_name="attempts")
    disposition = models.CharField(choices=Disposition)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.disposition


class SharedLink(models.Model):
    """A link that many people use: the study's open link, or a commercial panel's."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.CASCADE, related_name="shared_links")
    provider = models.CharField(blank=True)
    """Empty for the open link."""
    salt = models.UUIDField(default=uuid.uuid4)
    """With the server's key it gives the secret, which the database alone therefore does not."""
    digest = models.CharField(unique=True)
    is_open = models.BooleanField(default=True)
    per_hour = models.PositiveIntegerField(default=300)
    per_address = models.PositiveIntegerField(null=True)
    id_parameter = models.CharField(blank=True)
    complete_url = models.CharField(blank=True)
    screened_out_url = models.CharField(blank=True)
    quota_full_url = models.CharField(blank=True)
    declined_url = models.CharField(blank=True, db_default="")
    """If it is empty, those who decline or withdraw go to the screened-out address."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("study", "provider"), name="one_link_a_provider"),
        )

    def __str__(self) -> str:
        return self.provider or "The open link"


class Entry(models.Model):
    """How an interview came about: from a case, or through a shared link."""

    interview = models.OneToOneField(
        Interview, models.CASCADE, primary_key=True, related_name="entry"
    )
    live = models.BooleanField()
    case = models.ForeignKey(Case, models.CASCADE, null=True, related_name="entries")
    link = models.ForeignKey(SharedLink, models.CASCADE, null=True, related_name="entries")
    identity = models.CharField(blank=True)
    """The digest of the provider's id or, on the open link, of the device's ticket."""
    ticket_digest = models.CharField(blank=True)
    provider_id = models.CharField(blank=True)
    address_digest = models.CharField(blank=True)
    """For the rate limit, and blanked once that has no use for it."""
    at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name_plural = "entries"
        indexes = (models.Index(fields=("link", "at")),)
        constraints = (
            models.UniqueConstraint(fields=("link", "live", "identity"), name="admitted_once"),
            models.CheckConstraint(
                condition=Q(case__isnull=True) ^ Q(link__isnull=True), name="by_case_or_by_link"
            ),
        )

    def __str__(self) -> str:
        return f"Entry of interview {self.pk}"


class Reservation(models.Model):
    """An interview dealt ahead for one device. It becomes an Interview with its first event."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.CASCADE, related_name="reservations")
    version = models.ForeignKey(ProtocolVersion, models.RESTRICT, related_name="+")
    live = models.BooleanField()
    interviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    device = models.UUIDField()
    number = models.PositiveIntegerField()
    """The order in which to use them, which keeps the states even."""
    code = models.CharField()
    seed = models.BigIntegerField()
    plan = models.JSONField()
    reserved_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.code


class UnplacedInterview(models.Model):
    """Signed work that the server has safely, but cannot add to a study without being told to."""

    interview_id = models.UUIDField()
    began = models.CharField(blank=True)
    """By the device's clock. It keeps apart two people who were dealt one reservation."""
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="+")
    """Empty if the study itself was lost."""
    study_slug = models.CharField()
    code = models.CharField()
    sent = models.JSONField()
    """A SignedUpload, with every event that has arrived."""
    reason = models.TextField()
    erased = models.BooleanField(default=False)
    received_at = models.DateTimeField(db_default=Now())

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("interview_id", "began"), name="waits_once"),
        )

    def __str__(self) -> str:
        return self.code


class Measurement(models.Model):
    """The quality figures of a complete interview, derived from its log. See `Measures`."""

    interview = models.OneToOneField(
        Interview, models.CASCADE, primary_key=True, related_name="measurement"
    )
    figures = models.JSONField()
    batch = models.PositiveIntegerField()
    """Among its interviewer's, from 1. It is given when the interview's end arrives, for good."""

    def __str__(self) -> str:
        return f"Measurement of interview {self.pk}"


class BatchCount(models.Model):
    """How many interviews have been put in one interviewer's batches. It never goes down."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    live = models.BooleanField()
    key = models.CharField()
    """See `group_key`."""
    count = models.PositiveIntegerField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("study", "live", "key"), name="one_count_a_group"),
        )

    def __str__(self) -> str:
        return f"Batches of {self.key}"
