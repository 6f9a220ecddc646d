"""Keeps from providers what nobody has said that they should see."""

from typing import Any

from django.db import migrations, models


def forget_mappings(apps: Any, schema_editor: object) -> None:
    """Headings used to be remembered from previews too, and nothing tells those from the applied ones.

    So Placet asks again about each that led to free text which people outside the staff read.
    """
    remembered = apps.get_model("rounds", "MappedHeading").objects.filter(kind="holiday")
    remembered.filter(table="children", column="notes").delete()
    remembered.filter(table="activities", column="description").delete()


class Migration(migrations.Migration):
    dependencies = [("holiday", "0003_one_spelling_of_domains"), ("rounds", "0002_open_questions")]

    operations = [
        migrations.AddField("child", "office_notes", models.TextField(blank=True)),
        # Stored questions are left undecided, and only new ones start as "no".
        migrations.AddField("question", "for_providers", models.BooleanField(null=True)),
        migrations.AlterField("question", "for_providers", models.BooleanField(default=False, null=True)),
        migrations.RunPython(forget_mappings, migrations.RunPython.noop),
    ]
