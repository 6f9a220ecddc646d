import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0003_one_spelling_of_domains"),
    ]

    operations = [
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("type", models.CharField(max_length=40)),
                ("queue", models.CharField(max_length=20)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("token", models.UUIDField(blank=True, null=True)),
                ("heard_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("progress", models.JSONField(default=dict)),
                ("stop_requested", models.BooleanField(default=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["queue", "organisation", "due_at", "id"], name="jobs_in_order"),
                    models.Index(
                        condition=models.Q(("token__isnull", False)), fields=["queue"], name="jobs_under_way"
                    ),
                ],
            },
        ),
    ]
