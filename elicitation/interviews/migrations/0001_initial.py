import uuid

import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("studies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("live", models.BooleanField()),
                ("name", models.CharField()),
                ("digest", models.CharField()),
                ("rows", models.PositiveIntegerField()),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="imports",
                        to="studies.study",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Interview",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("code", models.CharField()),
                (
                    "mode",
                    models.CharField(choices=[("guided", "Guided"), ("self", "Self-completed")]),
                ),
                ("live", models.BooleanField()),
                ("simulated", models.BooleanField(default=False)),
                ("key_digest", models.CharField(blank=True)),
                ("key_expires_at", models.DateTimeField(null=True)),
                ("language", models.CharField()),
                ("seed", models.BigIntegerField()),
                ("plan", models.JSONField()),
                (
                    "started_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("in-progress", "In progress"),
                            ("complete", "Complete"),
                            ("declined", "Declined"),
                        ],
                        default="in-progress",
                    ),
                ),
                ("steps_done", models.PositiveIntegerField(default=0)),
                ("step_count", models.PositiveIntegerField()),
                ("elapsed_ms", models.PositiveIntegerField(default=0)),
                ("last_event_at", models.DateTimeField(null=True)),
                (
                    "interviewer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="interviews",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="interviews",
                        to="studies.study",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="interviews",
                        to="studies.protocolversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BranchEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("event_id", models.UUIDField()),
                ("sent", models.JSONField()),
                (
                    "received_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "interview",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="branch_events",
                        to="interviews.interview",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BackgroundAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.PositiveIntegerField()),
                ("name", models.CharField()),
                ("type", models.CharField()),
                ("answer", models.JSONField(null=True)),
                ("wording", models.TextField(blank=True)),
                (
                    "interview",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="answers",
                        to="interviews.interview",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LoggedEvent",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "interview_id",
                        "seq",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("seq", models.PositiveIntegerField()),
                ("id", models.UUIDField()),
                ("type", models.CharField()),
                ("step", models.PositiveIntegerField()),
                ("elapsed_ms", models.PositiveIntegerField()),
                ("offer", models.PositiveIntegerField(null=True)),
                ("choice", models.CharField(null=True)),
                ("card", models.CharField(null=True)),
                ("position", models.FloatField(null=True)),
                ("answer", models.JSONField(null=True)),
                (
                    "received_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "interview",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="interviews.interview",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("live", models.BooleanField()),
                ("counts", models.JSONField(default=dict)),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="studies.study",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Valuation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("live", models.BooleanField()),
                ("respondent", models.CharField()),
                ("method", models.CharField()),
                ("value", models.FloatField()),
                ("state", models.CharField(blank=True)),
                ("attribute", models.PositiveSmallIntegerField(default=0)),
                ("level", models.PositiveSmallIntegerField(default=0)),
                ("occasion", models.CharField()),
                ("form", models.CharField(blank=True)),
                ("raw_value", models.FloatField(null=True)),
                ("censored", models.BooleanField(default=False)),
                ("duration", models.FloatField(null=True)),
                ("weight", models.FloatField(default=1)),
                ("interviewer", models.CharField(blank=True)),
                ("flags", models.CharField(blank=True)),
                ("step", models.PositiveIntegerField(null=True)),
                ("section", models.CharField(db_default="")),
                ("card_order", models.PositiveSmallIntegerField(db_default=0)),
                ("amount", models.FloatField(null=True)),
                ("search", models.CharField(db_default="")),
                ("side", models.CharField(db_default="")),
                ("choices", models.PositiveIntegerField(db_default=0)),
                ("elapsed_ms", models.PositiveIntegerField(null=True)),
                (
                    "interview",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="interviews.interview",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="interviews.import",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="studies.study",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="import",
            constraint=models.UniqueConstraint(
                fields=("study", "live", "digest"), name="imported_once"
            ),
        ),
        migrations.AddIndex(
            model_name="interview",
            index=models.Index(
                fields=["study", "live", "started_at"], name="interviews__study_i_8f7b5c_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="interview",
            constraint=models.UniqueConstraint(
                fields=("study", "code"), name="one_interview_a_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="interview",
            constraint=models.CheckConstraint(
                condition=models.Q(("live", True), ("simulated", True), _negated=True),
                name="simulated_in_test_mode_only",
            ),
        ),
        migrations.AddConstraint(
            model_name="branchevent",
            constraint=models.UniqueConstraint(
                fields=("interview", "event_id"), name="kept_aside_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="tally",
            constraint=models.UniqueConstraint(fields=("study", "live"), name="one_tally_a_mode"),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("interview__isnull", True), ("source__isnull", True), _connector="XOR"
                ),
                name="from_an_interview_or_a_file",
            ),
        ),
    ]
