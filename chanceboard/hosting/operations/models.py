from django.db import models


class Heartbeat(models.Model):
    """When a worker last took a heartbeat message off a queue, by the database's clock."""

    queue = models.CharField(primary_key=True, max_length=20)
    received = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.queue} at {self.received}"
