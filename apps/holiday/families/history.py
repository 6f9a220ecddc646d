"""What a returning family brings from the organisation's other rounds.

It is found by a guardian's address, never by a child's name, which anybody may know.
"""

from __future__ import annotations

from django.db.models import QuerySet

from apps.holiday.families.selectors import Household, household_of
from apps.holiday.models import Activity, Child, DoneBefore, Family, Guardian, Occurrence
from apps.rounds.models import Booking, EnteredBy, Round
from apps.ui.listings import folded

CODE_PREFIX = "web-"
"""Keeps the ids of children who are entered on the pages apart from those in the organisers' files."""


def new_code(round: Round) -> str:
    own = Child.objects.filter(round=round, code__startswith=CODE_PREFIX)
    numbers = (code.removeprefix(CODE_PREFIX) for code in own.values_list("code", flat=True))
    return f"{CODE_PREFIX}{max((int(each) for each in numbers if each.isdecimal()), default=0) + 1}"


def bring_back(family: Family, guardian: Guardian) -> None:
    """Adds the children of the guardian's latest family, except those who are in this round already."""
    round = family.round
    earlier = _earlier_guardians(round, [guardian.email]).order_by("-round__created_at").first()
    if earlier is None:
        return
    guardian.name, guardian.phone = guardian.name or earlier.name, earlier.phone
    guardian.save()
    for old in household_of(earlier.family).children:
        if not Child.objects.filter(round=round, key=old.key).exists():
            child = Child.objects.create(
                round=round,
                family=family,
                code=new_code(round),
                entered_by=EnteredBy.PARTICIPANT,
                guardian_email=guardian.email,
                guardian_name=guardian.name,
                guardian_phone=guardian.phone,
                **{
                    name: getattr(old, name) for name in ("key", "name", "birthdate", "notes", "office_notes")
                },
            )
            remember(round, child)


def earlier_self(household: Household, child: Child) -> Child | None:
    """The same child in one of this family's other rounds."""
    round = household.family.round
    families = _earlier_guardians(round, [each.email for each in household.guardians]).values("family")
    present = Child.objects.filter(round=round).values("key")
    found = Child.objects.filter(family__in=families, birthdate=child.birthdate).exclude(key__in=present)
    return next((each for each in found if folded(each.name) == folded(child.name)), None)


def remember(round: Round, child: Child) -> None:
    """Notes the once-in-a-lifetime activities that the child has had in other rounds."""
    noted = DoneBefore.objects.filter(child__key=child.key).exclude(round=round)
    booked = Booking.objects.filter(subject=str(child.key), state=Booking.State.CONFIRMED).exclude(
        round=round
    )
    done = set(noted.values_list("activity__key", flat=True))
    for other, key in booked.values_list("round", "target"):
        held = Occurrence.objects.filter(round=other, key=key, cancelled=False)
        done.update(held.values_list("activity__key", flat=True))
    for activity in Activity.objects.filter(round=round, lifetime=True, key__in=done):
        DoneBefore.objects.get_or_create(round=round, child=child, activity=activity)


def _earlier_guardians(round: Round, emails: list[str]) -> QuerySet[Guardian]:
    others = Guardian.objects.filter(round__organisation=round.organisation_id).exclude(round=round)
    return others.filter(email__in=emails, accepted=True)
