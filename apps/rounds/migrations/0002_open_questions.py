from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="leave_out",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="round",
            name="undecided",
            field=models.JSONField(blank=True, default=list),
        ),
    ]
