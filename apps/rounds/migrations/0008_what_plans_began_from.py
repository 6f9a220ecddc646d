from typing import Any

from django.db import migrations
from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce


def set_times(apps: Any, schema_editor: object) -> None:
    """A booking that is no offer counts as confirmed when it was made, and a plan as begun with its run."""
    bookings, plans, runs, publications = (
        apps.get_model("rounds", name).objects for name in ("Booking", "Plan", "Run", "Publication")
    )
    published_at = Subquery(publications.filter(pk=OuterRef("publication")).values("at"))
    bookings.update(created_at=Coalesce(published_at, F("created_at")))
    bookings.filter(held_until=None).update(confirmed_at=F("created_at"))
    runs.update(began_at=F("created_at"))
    started_at = Subquery(runs.filter(pk=OuterRef("run")).values("created_at"))
    plans.update(began_at=Coalesce(started_at, F("created_at")))
    plans.filter(status="draft").exclude(comment="").update(sent_back=True)


class Migration(migrations.Migration):
    dependencies = [("rounds", "0007_promises")]

    operations = [migrations.RunPython(set_times, migrations.RunPython.noop)]
