"""Until now a degree with any score gave its other requisites none. What is stored stays as it was."""

import gzip
import json
from typing import Any

from django.db import migrations

KEPT = {"requisite_score": "0"}


def keep_requisites_unscored(apps: Any, schema_editor: Any) -> None:
    scored = apps.get_model("curriculum", "Score").objects.values("round")
    rounds = apps.get_model("rounds", "Round").objects.filter(pk__in=scored)
    plans = apps.get_model("rounds", "Plan").objects.filter(round__in=scored)
    for each in (*rounds.only("settings"), *plans.only("settings")):
        each.settings |= KEPT
        each.save(update_fields=["settings"])
    for name in ("Run", "Publication"):
        model = apps.get_model("rounds", name)
        for pk in list(model.objects.filter(round__kind="curriculum").values_list("pk", flat=True)):
            _keep_in_snapshot(model.objects.get(pk=pk))


def _keep_in_snapshot(holder: Any) -> None:
    content = json.loads(gzip.decompress(holder.snapshot)) if holder.snapshot else None
    if content and content["tables"]["relevance"]["score"]:
        content["settings"] |= KEPT
        holder.snapshot = gzip.compress(json.dumps(content).encode())
        if hasattr(holder, "settings"):
            holder.settings |= KEPT
        holder.save()


class Migration(migrations.Migration):
    dependencies = [("curriculum", "0001_initial")]

    operations = [migrations.RunPython(keep_requisites_unscored, migrations.RunPython.noop)]
