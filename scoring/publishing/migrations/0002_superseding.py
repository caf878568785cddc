from django.db import migrations, models

TRIGGER = """
    DROP TRIGGER frozen ON publishing_publication;
    CREATE TRIGGER frozen BEFORE UPDATE ON publishing_publication FOR EACH ROW
    WHEN (to_jsonb(OLD) - {free} <> to_jsonb(NEW) - {free})
    EXECUTE FUNCTION refuse_update()
"""


class Migration(migrations.Migration):
    dependencies = [
        ("publishing", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="publication",
            name="superseded_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="publication",
            name="superseded_because",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
        migrations.AlterField(
            model_name="publication",
            name="format",
            field=models.PositiveSmallIntegerField(default=2),
        ),
        migrations.AddConstraint(
            model_name="publication",
            constraint=models.CheckConstraint(
                condition=models.Q(superseded_at=None, superseded_because="")
                | models.Q(superseded_at__isnull=False) & ~models.Q(superseded_because=""),
                name="superseded_with_a_reason",
            ),
        ),
        migrations.RunSQL(
            sql=TRIGGER.format(free="'public' - 'superseded_at' - 'superseded_because'"),
            reverse_sql=TRIGGER.format(free="'public'"),
        ),
    ]
