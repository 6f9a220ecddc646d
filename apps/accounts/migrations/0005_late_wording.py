from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="mail",
            name="wording",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="user",
            name="chose_language",
            field=models.BooleanField(default=False),
        ),
    ]
