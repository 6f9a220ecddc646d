from datetime import timedelta
from typing import Any

import django.db.models.deletion
from django.db import migrations, models
from django.db.models import Q


def find_parted_days(apps: Any, _editor: Any) -> None:
    """Families ranked a chain as a whole, so a day that left one still has just the wishes of its other days."""
    occurrences = apps.get_model("holiday", "Occurrence")._base_manager
    wishes = apps.get_model("holiday", "Preference")._base_manager

    def wishes_for(day: Any) -> set[tuple[int, int]]:
        return set(wishes.filter(occurrence=day).values_list("child", "rank"))

    for day in occurrences.filter(cancelled=True, next=None, previous=None):
        if (own := wishes_for(day)) and not occurrences.filter(Q(next=day) | Q(previous=day)).exists():
            week = (day.begin - timedelta(days=7), day.begin + timedelta(days=7))
            near = occurrences.filter(activity=day.activity_id, cancelled=False, begin__range=week)
            if other := next((each for each in near if wishes_for(each) == own), None):
                occurrences.filter(pk=day.pk).update(left_chain_of=other)


class Migration(migrations.Migration):
    dependencies = [
        ("holiday", "0006_former_family"),
    ]

    operations = [
        migrations.AddField(
            model_name="occurrence",
            name="left_chain_of",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="holiday.occurrence",
            ),
        ),
        migrations.RunPython(find_parted_days, migrations.RunPython.noop),
    ]
