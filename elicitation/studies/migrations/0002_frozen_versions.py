from django.db import migrations


class Migration(migrations.Migration):
    dependencies = (("studies", "0001_initial"),)

    operations = (
        migrations.RunSQL(
            sql=[
                """
                CREATE FUNCTION refuse_update() RETURNS trigger LANGUAGE plpgsql AS $$
                BEGIN
                    RAISE integrity_constraint_violation
                        USING MESSAGE = 'Rows of ' || TG_TABLE_NAME || ' never change.';
                END $$
                """,
                """
                CREATE TRIGGER frozen BEFORE UPDATE ON studies_protocolversion
                FOR EACH ROW EXECUTE FUNCTION refuse_update()
                """,
            ],
            reverse_sql="DROP FUNCTION refuse_update() CASCADE",
        ),
    )
