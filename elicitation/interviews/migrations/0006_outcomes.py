from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = (("interviews", "0005_recovery"),)

    operations = (
        migrations.AddField(
            model_name="interview",
            name="recorded_outcome",
            field=models.CharField(blank=True, db_default="", default=""),
        ),
        migrations.AddField(
            model_name="interview",
            name="set_aside_at",
            field=models.DateTimeField(null=True),
        ),
    )
