import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("interviews", "0004_raking_weight"),
        ("panels", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="panel",
            name="furthest_stop",
            field=models.PositiveIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="seat",
            name="opened_at_moves",
            field=models.JSONField(db_default=[], default=list),
        ),
        migrations.CreateModel(
            name="UncountedAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.PositiveIntegerField()),
                ("final", models.BooleanField()),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            (
                                "conflict",
                                "Answered in two places. The answer that arrived first counts.",
                            ),
                            (
                                "after-move",
                                "Answered on the old device after the seat moved. Not counted.",
                            ),
                        ]
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="interviews.branchevent",
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uncounted",
                        to="panels.seat",
                    ),
                ),
            ],
        ),
    ]
