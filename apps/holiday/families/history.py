"""What a returning family brings from the organisation's other rounds.

It is found by a guardian's address, never by a child's name, which anybody may know.
"""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any
from uuid import UUID, uuid4

from django.db.models import QuerySet

from apps.holiday.families.selectors import Household, household_of
from apps.holiday.models import Activity, Child, DoneBefore, Family, Guardian, Occurrence
from apps.holiday.solver.inputs.tables import CHILDREN, LIFETIME
from apps.rounds.models import Booking, EnteredBy, Round
from apps.rounds.tables.numbers import SIGNED_UP, last_number
from apps.rounds.tables.saving import editing
from apps.sheets.values.names import is_one_name

"""Keeps the ids of children who are entered on the pages apart from those in the organisers' files."""


def enrol(round: Round, family: Family | None, values: Mapping[str, Any], key: UUID | None = None) -> Child:
    """Adds a child whom a family has entered. Given their `key` in other rounds, their history follows."""
    with editing(round, EnteredBy.PARTICIPANT, ids="code") as draft:
        row = draft.add(CHILDREN, CHILDREN.row(id=_new_code(round), **values), key or uuid4())
    added = Child.objects.filter(round=round, code=row["id"])
    added.update(family=family)
    child = added.get()
    remember(round, child)
    return child


def contact_of(guardian: Guardian) -> dict[str, str]:
    """As a child's row has it."""
    return {
        "guardian_name": guardian.name,
        "guardian_phone": guardian.phone,
        "guardian_email": guardian.email,
    }


def _new_code(round: Round) -> str:
    ids = Child.objects.filter(round=round, code__startswith=SIGNED_UP).values_list("code", flat=True)
    return f"{SIGNED_UP}{last_number(round, CHILDREN.name, ids, SIGNED_UP) + 1}"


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
            own = {name: getattr(old, name) for name in ("name", "birthdate", "notes", "office_notes")}
            enrol(round, family, own | contact_of(guardian), old.key)


def earlier_key(household: Household, name: str, birthdate: date) -> UUID | None:
    """That of the same child in one of this family's other rounds."""
    round = household.family.round
    families = _earlier_guardians(round, [each.email for each in household.guardians]).values("family")
    present = Child.objects.filter(round=round).values("key")
    found = Child.objects.filter(family__in=families, birthdate=birthdate).exclude(key__in=present)
    return next((each.key for each in found if is_one_name(each.name, name)), None)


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
    once = Activity.objects.filter(round=round, lifetime=True, key__in=done).values_list("key", flat=True)
    with editing(round, None) as draft:
        draft.put(LIFETIME, [LIFETIME.row(child=str(child.key), activity=str(key)) for key in once])


def _earlier_guardians(round: Round, emails: list[str]) -> QuerySet[Guardian]:
    others = Guardian.objects.filter(round__organisation=round.organisation_id).exclude(round=round)
    return others.filter(email__in=emails, accepted=True)
