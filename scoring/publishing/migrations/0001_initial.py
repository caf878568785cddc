import uuid

import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.functions.text
from django.db import migrations, models

import scoring.results.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("studies", "0004_people"),
    ]

    operations = [
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("public", models.BooleanField()),
                ("name", models.CharField(max_length=80)),
                ("version", models.CharField(max_length=20)),
                ("description", models.TextField(blank=True)),
                (
                    "data",
                    models.CharField(
                        choices=[
                            ("real", "real data"),
                            ("test", "test data"),
                            ("simulated", "simulated data"),
                        ]
                    ),
                ),
                ("levels", models.CharField()),
                (
                    "published_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                ("taken_at", models.DateTimeField()),
                ("format", models.PositiveSmallIntegerField(default=1)),
                ("account", scoring.results.models.ExactJSONField()),
                ("content", scoring.results.models.ExactJSONField()),
                ("value_set", models.TextField()),
                ("replicates", models.TextField(blank=True)),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publications",
                        to="studies.study",
                    ),
                ),
            ],
            options={
                "ordering": ("-published_at",),
                "constraints": [
                    models.UniqueConstraint(
                        models.F("study"),
                        django.db.models.functions.text.Lower("name"),
                        django.db.models.functions.text.Lower("version"),
                        name="one_value_set_a_version",
                    )
                ],
            },
        ),
        migrations.RunSQL(
            sql="""
            CREATE TRIGGER frozen BEFORE UPDATE ON publishing_publication FOR EACH ROW
            WHEN (to_jsonb(OLD) - 'public' <> to_jsonb(NEW) - 'public')
            EXECUTE FUNCTION refuse_update()
            """,
            reverse_sql="DROP TRIGGER frozen ON publishing_publication",
        ),
    ]
