"""Writes out what stored rounds, runs and plans took for granted, now that the defaults are others."""

import gzip
import json
from collections.abc import Iterator
from typing import Any

from django.db import migrations


def earlier(
    settings: dict[str, str], *, seats_differ: bool = True, marks_lack: bool = True
) -> dict[str, str]:
    kept = {"most_values": "" if settings.get("balance") else "12"}
    kept["equal_shares"] = "yes" if seats_differ else "no"
    kept["marks_anywhere"] = "yes" if marks_lack and settings.get("mean") else "no"
    return kept | settings


def keep_in_rounds(apps: Any, schema_editor: object) -> None:
    """The earlier objective is kept only where the round's data could tell it from the present one."""
    pupils, classes = (apps.get_model("classes", name).objects for name in ("Pupil", "SchoolClass"))
    for round in apps.get_model("rounds", "Round").objects.filter(kind="classes"):
        cells = [dict(extras) for extras in pupils.filter(round=round).values_list("extras", flat=True)]
        if not cells:
            continue
        headings = {heading for own in cells for heading in own}
        gaps = any(not own.get(heading) for own in cells for heading in headings)
        grades = set(pupils.filter(round=round).values_list("grade", flat=True))
        seats = set(classes.filter(round=round).values_list("max_size", flat=True))
        round.settings = earlier(
            round.settings, seats_differ=len(seats) > 1, marks_lack=gaps or ("" in grades and len(grades) > 1)
        )
        round.save(update_fields=["settings"])


def keep_in_results(apps: Any, schema_editor: object) -> None:
    def each_of(app: str, model: str) -> Iterator[Any]:
        rows = apps.get_model(app, model).objects
        for pk in list(rows.filter(round__kind="classes").values_list("pk", flat=True)):
            yield rows.get(pk=pk)

    for model in ("Run", "Plan"):
        for row in each_of("rounds", model):
            row.settings = earlier(row.settings)
            row.save(update_fields=["settings"])
    for app, model in (("rounds", "Run"), ("rounds", "Publication"), ("classes", "Study")):
        for row in each_of(app, model):
            content = json.loads(gzip.decompress(bytes(row.snapshot)))
            content["settings"] = earlier(content["settings"])
            row.snapshot = gzip.compress(json.dumps(content).encode())
            row.save(update_fields=["snapshot"])


class Migration(migrations.Migration):
    dependencies = [("classes", "0001_initial"), ("rounds", "0001_initial")]

    operations = [migrations.RunPython(keep_in_rounds), migrations.RunPython(keep_in_results)]
