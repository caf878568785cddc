from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("transfer", "0002_queued_imports")]

    operations = [
        migrations.AddField(
            model_name="queuedimport", name="confirmed", field=models.CharField(null=True)
        ),
        migrations.AddField(
            model_name="queuedimport", name="missing", field=models.JSONField(default=list)
        ),
    ]
