from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("panels", "0004_correct_earlier_panels")]

    operations = [
        migrations.AddField(
            model_name="panel",
            name="asked_on_paper",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AddField(
            model_name="panel",
            name="not_asked",
            field=models.JSONField(db_default=[], default=list),
        ),
        migrations.AddField(
            model_name="calltorevise",
            name="from_sheets",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
