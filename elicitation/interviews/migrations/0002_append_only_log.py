from django.db import migrations


class Migration(migrations.Migration):
    dependencies = (("interviews", "0001_initial"), ("studies", "0002_frozen_versions"))

    operations = (
        migrations.RunSQL(
            sql="""
                CREATE TRIGGER append_only BEFORE UPDATE ON interviews_loggedevent
                FOR EACH ROW EXECUTE FUNCTION refuse_update()
            """,
            reverse_sql="DROP TRIGGER append_only ON interviews_loggedevent",
        ),
    )
