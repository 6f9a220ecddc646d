"""Each change that broke a rule with a note becomes an exception."""

from typing import Any

from django.db import migrations


def _ids(stored: Any) -> list[str]:
    """The rows that a stored sentence names."""
    if isinstance(stored, dict) and "ref" in stored and isinstance(stored["ref"], list):
        return [stored["ref"][1]]
    parts = stored.values() if isinstance(stored, dict) else stored if isinstance(stored, list) else ()
    return [id for part in parts for id in _ids(part)]


def make_exceptions(apps: Any, schema_editor: Any) -> None:
    edits, waivers = (apps.get_model("rounds", name)._base_manager for name in ("Edit", "Waiver"))
    latest = {}
    for edit in edits.filter(undone=False).exclude(note="").order_by("pk"):
        if edit.breaks:
            latest[edit.round_id, *sorted(map(str, edit.removed)), "", *sorted(map(str, edit.added))] = edit
    for edit in latest.values():
        breaks = [[rule, sorted(set(_ids(message)))] for rule, message in edit.breaks]
        content = {"removed": edit.removed, "added": edit.added, "breaks": breaks}
        waivers.create(round_id=edit.round_id, content=content, note=edit.note, by_id=edit.by_id, at=edit.at)


class Migration(migrations.Migration):
    dependencies = [("rounds", "0010_decisions")]

    operations = [migrations.RunPython(make_exceptions, migrations.RunPython.noop)]
