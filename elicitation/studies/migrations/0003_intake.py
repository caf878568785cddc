from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("studies", "0002_frozen_versions"),
    ]

    operations = [
        migrations.AddField(
            model_name="study",
            name="intake",
            field=models.CharField(
                choices=[("open", "Open"), ("paused", "Paused"), ("closed", "Closed")],
                default="open",
            ),
        ),
    ]
