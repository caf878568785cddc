from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("transfer", "0003_codes_and_guesses"),
    ]

    operations = [
        migrations.AddField(
            model_name="export",
            name="analysis_name",
            field=models.CharField(blank=True, db_default="", default=""),
        ),
    ]
