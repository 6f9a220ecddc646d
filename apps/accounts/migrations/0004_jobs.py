"""Each mail that is still to be sent gets a job, with its next try and its attempts so far."""

from typing import Any

from django.db import migrations, models


def queue_mail(apps: Any, schema_editor: object) -> None:
    jobs, mails = apps.get_model("jobs", "Job").objects, apps.get_model("accounts", "Mail").objects
    for mail in mails.filter(due_at__isnull=False, sent_at=None).select_related("membership").order_by("pk"):
        job = jobs.create(
            type="mail",
            queue="mail",
            organisation_id=mail.membership.organisation_id,
            due_at=mail.due_at,
            attempts=mail.attempts,
        )
        mails.filter(pk=mail.pk).update(job=job)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_one_spelling_of_domains"), ("jobs", "0001_initial")]

    operations = [
        migrations.AddField(
            "mail",
            "job",
            models.ForeignKey("jobs.job", models.SET_NULL, null=True, blank=True, related_name="+"),
        ),
        migrations.RunPython(queue_mail, migrations.RunPython.noop),
        migrations.RemoveField("mail", "attempts"),
        migrations.RemoveField("mail", "due_at"),
    ]
