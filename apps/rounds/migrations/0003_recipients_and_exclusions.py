import re
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

SUBJECT = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def name_recipients(apps: Any, schema_editor: object) -> None:
    """A mail leads to a page of its participant, or else to an invitation, which ends in its token."""
    notices = apps.get_model("rounds", "Notice")
    named = []
    for pk, path in notices.objects.values_list("pk", "mail__path"):
        subject = SUBJECT.search(path)
        named.append(notices(pk=pk, recipient=subject[0] if subject else path.rstrip("/").rpartition("/")[2]))
    notices.objects.bulk_update(named, ["recipient"], 500)


class Migration(migrations.Migration):
    dependencies = [("rounds", "0002_open_questions")]

    operations = [
        migrations.CreateModel(
            name="Exclusion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("email", models.EmailField(max_length=254)),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="rounds.round"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("round", "email"), name="excluded_once")]
            },
        ),
        migrations.AddField(
            model_name="notice",
            name="recipient",
            field=models.CharField(default="", max_length=200),
            preserve_default=False,
        ),
        migrations.RunPython(name_recipients, migrations.RunPython.noop),
    ]
