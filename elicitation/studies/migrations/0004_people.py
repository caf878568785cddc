import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("studies", "0003_intake"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="token", name="email", field=models.EmailField(blank=True, max_length=254)
        ),
        migrations.AddField(
            model_name="token",
            name="made_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="token",
            name="purpose",
            field=models.CharField(
                choices=[
                    ("first-administrator", "First Administrator"),
                    ("demo", "Demo"),
                    ("api", "Api"),
                    ("invitation", "Invitation"),
                    ("password-reset", "Password Reset"),
                    ("recovery-code", "Recovery Code"),
                ]
            ),
        ),
        migrations.AlterField(
            model_name="auditentry",
            name="study",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="audit",
                to="studies.study",
            ),
        ),
        migrations.RunSQL(
            sql="""
                CREATE TRIGGER frozen BEFORE UPDATE ON studies_auditentry
                FOR EACH ROW EXECUTE FUNCTION refuse_update()
            """,
            reverse_sql="DROP TRIGGER frozen ON studies_auditentry",
        ),
    ]
