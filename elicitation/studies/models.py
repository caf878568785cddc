from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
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
    recovered = models.BooleanField(db_default=False)
    """A device brought it back after a restore. It serves its own interviews, and no new one."""

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("study", "number"), name="one_version_a_number"),
        )

    def __str__(self) -> str:
        return f"Version {self.number}"


class VersionLinks(models.Model):
    """Which of the study's lasting questions and options a version's own are."""

    version = models.OneToOneField(ProtocolVersion, models.CASCADE, related_name="links")
    document = models.JSONField()

    class Meta:
        verbose_name_plural = "version links"

    def __str__(self) -> str:
        return f"Links of version {self.version_id}"


class Change(models.Model):
    """The outbox: a note that a study's results are due a refit."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="changes")
    live = models.BooleanField()
    created_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return f"Change to study {self.study_id}"


class AuditEntry(models.Model):
    """Who did what. A trigger refuses every update. Only a withdrawal takes anything out."""

    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="audit")
    """Empty for a change to an account."""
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
        """Not expired, and granting no role that its user could not grant today."""
        member = Member.objects.filter(study=OuterRef("study"), user=OuterRef("user"))
        backed = (
            Q(role="")
            | Q(user__is_superuser=True)
            | Q(Exists(member.filter(role=Role.ADMINISTRATOR)))
            | Q(Exists(member.filter(role=OuterRef("role"))), purpose=Token.Purpose.API)
        )
        return self.filter(
            Q(user=None) | Q(backed, user__is_active=True), expires_at__gt=timezone.now()
        )


class Token(models.Model):
    """A secret that lets its holder do one kind of thing. Only its digest is kept."""

    class Purpose(models.TextChoices):
        FIRST_ADMINISTRATOR = "first-administrator"
        DEMO = "demo"
        API = "api"
        INVITATION = "invitation"
        PASSWORD_RESET = "password-reset"
        RECOVERY_CODE = "recovery-code"

    digest = models.CharField(unique=True)
    purpose = models.CharField(choices=Purpose)
    name = models.CharField(blank=True)
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="tokens")
    role = models.CharField(choices=Role, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    """Whose rights it carries: the maker's for an invitation or an API token."""
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+"
    )
    """The administrator who made a reset link."""
    email = models.EmailField(blank=True)
    """Where it was sent, if it was."""
    created_at = models.DateTimeField(db_default=Now())
    expires_at = models.DateTimeField()

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name or self.purpose


class FormReceipt(models.Model):
    """A staff form was sent, and changed something. It holds nothing of what was sent or shown."""

    key = models.CharField(primary_key=True)
    location = models.TextField(db_default="")
    """Where the reply led, if it was a redirect."""
    at = models.DateTimeField(db_default=Now(), db_index=True)

    def __str__(self) -> str:
        return f"Form sent at {self.at}"
