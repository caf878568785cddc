from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.urls import reverse
from django.utils import timezone

from elicitation.systems.system import System


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator"
    ANALYST = "analyst"
    INTERVIEWER = "interviewer"
    FACILITATOR = "facilitator"


class Study(models.Model):
    class Intake(models.TextChoices):
        OPEN = "open"
        PAUSED = "paused"
        CLOSED = "closed"

    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    system_document = models.JSONField()
    live = models.BooleanField(default=False)
    """Test and live mode each have their own interviews, counts and results."""
    intake = models.CharField(choices=Intake, default=Intake.OPEN)
    """Whether new interviews may start. Those under way can always finish."""
    target = models.PositiveIntegerField(null=True, blank=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.slug])

    @property
    def system(self) -> System:
        return System.model_validate(self.system_document)


class Member(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(choices=Role)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("study", "user"), name="one_role_a_study"),)

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"


class ProtocolVersion(models.Model):
    """A published protocol with its compiled tables. A trigger refuses every update."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    document = models.JSONField()
    tables = models.JSONField()
    published_at = models.DateTimeField(db_default=Now())

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("study", "number"), name="one_version_a_number"),
        )

    def __str__(self) -> str:
        return f"Version {self.number}"


class Change(models.Model):
    """The outbox: a note that a study's results are due a refit."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="changes")
    live = models.BooleanField()
    created_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return f"Change to study {self.study_id}"


class AuditEntry(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="audit")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    """Empty for the command line."""
    action = models.CharField()
    detail = models.TextField(blank=True)
    at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.action


class TokenQuerySet(models.QuerySet["Token"]):
    def valid(self) -> "TokenQuerySet":
        return self.exclude(expires_at__lte=timezone.now())


class Token(models.Model):
    """A secret that lets its holder do one kind of thing. Only its digest is kept."""

    class Purpose(models.TextChoices):
        FIRST_ADMINISTRATOR = "first-administrator"
        DEMO = "demo"
        API = "api"

    digest = models.CharField(unique=True)
    purpose = models.CharField(choices=Purpose)
    name = models.CharField(blank=True)
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="tokens")
    role = models.CharField(choices=Role, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(db_default=Now())
    expires_at = models.DateTimeField()

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name or self.purpose
