from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0005_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="keeps_answers",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="last_numbers",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="import",
            name="replace",
            field=models.BooleanField(default=False),
        ),
    ]
