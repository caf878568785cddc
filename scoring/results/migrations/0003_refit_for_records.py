"""Fits from before records were kept are made again, so that each says what it did."""

from django.db import migrations
from django.db.migrations.state import StateApps
from django.db.models import Value
from django.db.models.functions import Concat

FIT, INTERVALS, CHECKS = 1, 2, 3


def ask_for_refits(apps: StateApps, schema_editor: object) -> None:
    kinds = (FIT, INTERVALS, CHECKS)
    results = apps.get_model("results", "Result").objects.filter(kind__in=kinds)
    # A result is made again when its digest is not the data's. With a prefix, results of the same
    # data still match each other, and stay on the pages until the worker replaces them.
    results.update(digest=Concat(Value("unrecorded-"), "digest"))
    apps.get_model("results", "Job").objects.filter(kind__in=kinds).update(done="")
    change = apps.get_model("studies", "Change")
    for study, live in results.values_list("analysis__study", "live").distinct():
        change.objects.create(study_id=study, live=live)


class Migration(migrations.Migration):
    dependencies = [
        ("results", "0002_stopped_work"),
        ("studies", "0001_initial"),
    ]

    operations = [migrations.RunPython(ask_for_refits, migrations.RunPython.noop)]
