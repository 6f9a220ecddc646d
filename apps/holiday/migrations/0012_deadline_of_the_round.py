from typing import Any

from django.db import migrations


def hand_over(apps: Any, _editor: Any) -> None:
    rounds, seasons = apps.get_model("rounds", "Round").objects, apps.get_model("holiday", "Season").objects
    for round, closes_at in seasons.exclude(closes_at=None).values_list("round", "closes_at"):
        rounds.filter(pk=round).update(closes_at=closes_at)


class Migration(migrations.Migration):
    dependencies = [("holiday", "0011_ages_grades_and_own_limits"), ("rounds", "0013_deadline")]

    operations = [
        migrations.RunPython(hand_over, migrations.RunPython.noop),
        migrations.RemoveConstraint(model_name="season", name="holiday_season_times"),
        migrations.RemoveField(model_name="season", name="closes_at"),
    ]
