from django.db import models
from django.db.models.functions import Now


class Heartbeat(models.Model):
    """When a worker last took a heartbeat message off a queue, by the database's clock."""

    queue = models.CharField(primary_key=True, max_length=20)
    received = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.queue} at {self.received}"


class FormReceipt(models.Model):
    """A staff form was sent, and changed something. It holds nothing of what was sent or shown."""

    key = models.CharField(primary_key=True)
    location = models.TextField(db_default="")
    """Where the reply led, if it was a redirect."""
    at = models.DateTimeField(db_default=Now(), db_index=True)

    def __str__(self) -> str:
        return f"Form sent at {self.at}"
