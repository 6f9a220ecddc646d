"""Each run and long import that waits or is under way gets a job. An upgrade counts as no failed attempt."""

from typing import Any

from django.db import migrations, models


def queue_work(apps: Any, schema_editor: object) -> None:
    jobs = apps.get_model("jobs", "Job").objects
    runs = apps.get_model("rounds", "Run").objects.filter(ended_at=None)
    for pk, organisation, stop in runs.order_by("pk").values_list(
        "pk", "round__organisation", "stop_requested"
    ):
        job = jobs.create(type="run", queue="runs", organisation_id=organisation, stop_requested=stop)
        runs.filter(pk=pk).update(job=job, state="queued")
    imports = apps.get_model("rounds", "Import").objects.filter(state__in=["reading", "applying"])
    for pk, organisation in imports.order_by("pk").values_list("pk", "round__organisation"):
        job = jobs.create(type="import", queue="imports", organisation_id=organisation)
        imports.filter(pk=pk).update(job=job)


class Migration(migrations.Migration):
    dependencies = [("jobs", "0001_initial"), ("rounds", "0004_notice_topic")]

    operations = [
        migrations.AddField(
            "run",
            "job",
            models.ForeignKey("jobs.job", models.SET_NULL, null=True, blank=True, related_name="+"),
        ),
        migrations.AddField(
            "import",
            "job",
            models.ForeignKey("jobs.job", models.SET_NULL, null=True, blank=True, related_name="+"),
        ),
        migrations.RunPython(queue_work, migrations.RunPython.noop),
        migrations.RemoveField("run", "attempt"),
        migrations.RemoveField("run", "heartbeat_at"),
        migrations.RemoveField("import", "attempts"),
        migrations.RemoveField("import", "heard_at"),
        migrations.RemoveField("import", "ticket"),
    ]
