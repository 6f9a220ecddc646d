"""What sample data has besides its tables."""

from __future__ import annotations

from django.utils.translation import gettext

from apps.holiday.models import Question, Season
from apps.rounds.models import Round


def sample_season(round: Round) -> None:
    """The catalogue is public in the demo alone, since anybody may sign up through one that is."""
    values = {
        "public": round.organisation.is_demo,
        "welcome": gettext(
            "A week of things to try. Choose your favourites, and we share the places out fairly."
        ),
        "contact": "holidays@example.org",
        "currency": "CHF",
        "fee": 40,
        "sibling_fee": 30,
        "reduced_fee": 15,
        "how_to_pay": gettext("Please pay at the town hall, or by bank transfer."),
    }
    Season.objects.update_or_create(values, round=round)
    consents = {
        gettext("Photos"): gettext("Photos of my child may appear in reports about the holiday pass."),
        gettext("Goes home alone"): gettext("My child may go home alone after an activity."),
    }
    for label, wording in consents.items():
        Question.objects.get_or_create(
            {"wording": wording, "required": False, "for_providers": True},
            round=round,
            label=label,
            retired=False,
        )
