"""A family's children, as the family enters them or staff do for it."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext

from apps.holiday.catalogue.season import closed_for, season_of, takes_newcomers
from apps.holiday.families.history import contact_of, earlier_key, enrol, remember
from apps.holiday.families.households import gather
from apps.holiday.families.replies import record_replies
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child, Family, Guardian, Question
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.locking import changing, log
from apps.rounds.models import EnteredBy
from apps.rounds.permissions import Access
from apps.rounds.tables.saving import editing
from apps.sheets.values.names import is_one_name
from apps.text import Ref, _, say
from apps.ui.refusals import Refused

MOST_CHILDREN = 12
REMOVED_A_CHILD = _("Removed a child.")


def may_add_children(access: Access) -> bool:
    return not closed_for(access) or takes_newcomers(season_of(access.round))


def may_change_identity(access: Access, child: Child) -> bool:
    """A name and a date of birth are settled once a plan may rest on them."""
    if access.is_staff:
        return True
    return (
        may_add_children(access) and not live_bookings(access.round).filter(subject=str(child.key)).exists()
    )


def add_child(
    *,
    access: Access,
    family: Family,
    name: str,
    birthdate: date,
    notes: str = "",
    replies: Mapping[Question, str] | None = None,
) -> Child:
    """Always a new child. Only the family's own earlier rounds are searched for their history."""
    round = access.round
    with changing(round):
        household = household_of(own_family(access, family))
        if not may_add_children(access):
            raise Refused(say(closed_for(access)))
        if any(
            each.birthdate in (birthdate, None) and is_one_name(each.name, name)
            for each in household.children
        ):
            raise Refused(gettext("{child} is in your family already.").format(child=name))
        if len(household.children) >= MOST_CHILDREN and not access.is_staff:
            raise Refused(gettext("To add still more children, please ask the organisers."))
        values = {"name": name, "birthdate": birthdate, "notes": notes}
        for sibling in household.children[:1]:
            values |= {"guardian_name": sibling.guardian_name, "guardian_phone": sibling.guardian_phone}
        for guardian in household.guardians[:1]:
            values |= contact_of(guardian)
        child = enrol(round, family, values, earlier_key(household, name, birthdate))
        record_replies(child, replies or {}, access.user)
    return child


def change_child(
    *,
    access: Access,
    child: Child,
    values: Mapping[str, Any],
    replies: Mapping[Question, str] | None = None,
) -> None:
    """Notes and consents can be changed all season, the name and the date of birth not. Raises `BadInput`."""
    with editing(access.round, EnteredBy.PARTICIPANT) as draft:
        own_family(access, child)
        draft.edit(CHILDREN, draft.row(CHILDREN, child.pk), values)
        draft.count_as_answers(CHILDREN, [draft.row(CHILDREN, child.pk)])
        if draft.changes_to(CHILDREN).touch(*Child.identity) and not may_change_identity(access, child):
            raise Refused(gettext("Only the organisers can change the name and the date of birth now."))
        record_replies(child, replies or {}, access.user)
    child.refresh_from_db()


def remove_child(*, access: Access, child: Child) -> None:
    with editing(access.round, EnteredBy.PARTICIPANT) as draft:
        own_family(access, child)
        if live_bookings(access.round).filter(subject=str(child.key)).exists():
            raise Refused(gettext("Cancel the places of {child} first.").format(child=child))
        if closed := not may_add_children(access) and closed_for(access):
            raise Refused(say(closed))
        draft.remove(CHILDREN, [draft.row(CHILDREN, child.pk)])
        log(access.round, access.user, REMOVED_A_CHILD)


def register_on_paper(
    *,
    access: Access,
    name: str,
    birthdate: date,
    guardian_name: str,
    guardian_email: str,
    guardian_phone: str,
) -> Child:
    """For staff. The child joins the family that has this address, if there is one."""
    round = access.round
    with changing(round):
        contact = Guardian(name=guardian_name, phone=guardian_phone, email=guardian_email.lower())
        child = enrol(round, None, {"name": name, "birthdate": birthdate} | contact_of(contact))
        gather(round)
        child.refresh_from_db()
        assert child.family
        if key := earlier_key(household_of(child.family), name, birthdate):
            child.key = key
            child.save(update_fields=["key"])
            remember(round, child)
        log(round, access.user, _("Entered a paper form for {child}.", child=Ref("children", str(child.key))))
    return child
