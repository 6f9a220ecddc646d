"""Writes out what stored runs and plans took for granted, now that the default objective is another."""

import gzip
import json
from collections.abc import Iterator
from typing import Any

from django.db import migrations

EARLIER = {"ratings": "per-section", "weight_uneven": "0", "weight_repeats": "0", "weight_continuity": "0"}


def keep_objective(apps: Any, schema_editor: object) -> None:
    def each_of(model: str) -> Iterator[Any]:
        rows = apps.get_model("rounds", model).objects
        for pk in list(rows.filter(round__kind="teaching").values_list("pk", flat=True)):
            yield rows.get(pk=pk)

    for model in ("Run", "Plan"):
        for row in each_of(model):
            row.settings = EARLIER | row.settings
            row.save(update_fields=["settings"])
    for model in ("Run", "Publication"):
        for row in each_of(model):
            content = json.loads(gzip.decompress(bytes(row.snapshot)))
            content["settings"] = EARLIER | content["settings"]
            row.snapshot = gzip.compress(json.dumps(content).encode())
            row.save(update_fields=["snapshot"])


class Migration(migrations.Migration):
    dependencies = [("teaching", "0004_thirds"), ("rounds", "0012_reviewers_and_comments")]

    operations = [migrations.RunPython(keep_objective)]
