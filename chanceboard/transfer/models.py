from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now

from chanceboard.transfer.wanted import Wanted
from elicitation.studies.models import Study

KEPT = timedelta(days=1)
PENDING = Q(size=None, failure="")


class Export(models.Model):
    """A file that the slow worker makes. It never holds contact details."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="exports")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    live = models.BooleanField()
    table = models.CharField()
    suffix = models.CharField()
    free_text = models.BooleanField()
    analysis_id = models.BigIntegerField(null=True)
    """No foreign key, since a finished bundle outlasts its analysis."""
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(null=True)
    """Empty until a worker begins."""
    size = models.BigIntegerField(null=True)
    """In bytes, once it is ready."""
    failure = models.TextField(blank=True)
    created_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.wanted.file_name(self.study.slug)

    @property
    def wanted(self) -> Wanted:
        return Wanted(self.table, self.suffix, self.live, self.free_text, False, self.analysis_id)

    @property
    def pending(self) -> bool:
        return self.size is None and not self.failure

    @property
    def expires_at(self) -> datetime:
        return self.created_at + KEPT


class ExportPart(models.Model):
    """A piece of the file. Workers and web servers share nothing but the database."""

    export = models.ForeignKey(Export, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of export {self.export_id}"
