from django.db import migrations, models

import apps.rounds.models.clock


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0012_reviewers_and_comments"),
    ]

    operations = [
        migrations.AddField(
            model_name="round",
            name="closed_by_deadline",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="round",
            name="closes_at",
            field=apps.rounds.models.clock.ClockField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="round",
            name="reminded_of",
            field=apps.rounds.models.clock.ClockField(blank=True, null=True),
        ),
    ]
