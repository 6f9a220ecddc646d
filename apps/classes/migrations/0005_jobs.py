"""Each study with scenarios that wait or are under way gets a job for them."""

from typing import Any

from django.db import migrations, models


def queue_studies(apps: Any, schema_editor: object) -> None:
    jobs = apps.get_model("jobs", "Job").objects
    scenarios = apps.get_model("classes", "Scenario").objects.filter(state__in=["waiting", "running"])
    for study, organisation in scenarios.values_list("study", "round__organisation").distinct():
        job = jobs.create(type="scenarios", queue="runs", organisation_id=organisation)
        scenarios.filter(study=study).update(job=job, state="waiting")


class Migration(migrations.Migration):
    dependencies = [("classes", "0004_remarks_are_no_choices"), ("jobs", "0001_initial")]

    operations = [
        migrations.AddField(
            "scenario",
            "job",
            models.ForeignKey("jobs.job", models.SET_NULL, null=True, blank=True, related_name="+"),
        ),
        migrations.RunPython(queue_studies, migrations.RunPython.noop),
        migrations.RemoveField("scenario", "attempt"),
        migrations.RemoveField("scenario", "claim"),
        migrations.RemoveField("scenario", "heartbeat_at"),
        migrations.RemoveField("study", "heartbeat_at"),
    ]
