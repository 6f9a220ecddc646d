"""A family's children, and the staff's mending of them."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import closed_for, season_of, takes_newcomers
from apps.holiday.families.history import earlier_self, new_code, remember
from apps.holiday.families.households import dissolve_empty, gather
from apps.holiday.families.replies import merge_replies, record_replies
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child, Companions, DoneBefore, Family, Place, Preference, Question
from apps.holiday.solver.inputs.tables import CHILDREN, PLAN_TABLE
from apps.rounds.locking import changing, log
from apps.rounds.models import Booking, EnteredBy, Round
from apps.rounds.permissions import Access
from apps.rounds.plans.lines import encode
from apps.rounds.publishing.selectors import live_bookings
from apps.text import Ref, _, say
from apps.ui.listings import folded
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
            (folded(each.name), each.birthdate) == (folded(name), birthdate) for each in household.children
        ):
            raise Refused(gettext("{child} is in your family already.").format(child=name))
        if len(household.children) >= MOST_CHILDREN and not access.is_staff:
            raise Refused(gettext("To add still more children, please ask the organisers."))
        child = Child(round=round, family=family, name=name, birthdate=birthdate, notes=notes)
        child.code, child.entered_by = new_code(round), EnteredBy.PARTICIPANT
        for sibling in household.children[:1]:
            child.guardian_name, child.guardian_phone = sibling.guardian_name, sibling.guardian_phone
        for guardian in household.guardians[:1]:
            child.guardian_name, child.guardian_phone = guardian.name, guardian.phone
            child.guardian_email = guardian.email
        if earlier := earlier_self(household, child):
            child.key = earlier.key
        child.save()
        remember(round, child)
        record_replies(child, replies or {}, access.user)
    return child


def change_child(
    *,
    access: Access,
    child: Child,
    name: str,
    birthdate: date,
    notes: str = "",
    replies: Mapping[Question, str] | None = None,
) -> None:
    """Notes and consents can be changed all season."""
    with changing(access.round):
        own_family(access, child)
        if (name, birthdate) != (child.name, child.birthdate) and not may_change_identity(access, child):
            raise Refused(gettext("Only the organisers can change the name and the date of birth now."))
        child.name, child.birthdate, child.notes = name, birthdate, notes
        child.entered_by = EnteredBy.PARTICIPANT
        child.save()
        record_replies(child, replies or {}, access.user)


def remove_child(*, access: Access, child: Child) -> None:
    with changing(access.round):
        own_family(access, child)
        if live_bookings(access.round).filter(subject=str(child.key)).exists():
            raise Refused(gettext("Cancel the places of {child} first.").format(child=child))
        if closed := not may_add_children(access) and closed_for(access):
            raise Refused(say(closed))
        child.delete()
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
        child = Child.objects.create(
            round=round,
            code=new_code(round),
            name=name,
            birthdate=birthdate,
            guardian_name=guardian_name,
            guardian_email=guardian_email.lower(),
            guardian_phone=guardian_phone,
            entered_by=EnteredBy.PARTICIPANT,
        )
        gather(round)
        child.refresh_from_db()
        assert child.family
        if earlier := earlier_self(household_of(child.family), child):
            child.key = earlier.key
            child.save(update_fields=["key"])
        remember(round, child)
        log(round, access.user, _("Entered a paper form for {child}.", child=Ref("children", str(child.key))))
    return child


def merge_children(*, round: Round, kept: Child, duplicate: Child, by: User) -> None:
    """Moves over what `kept` lacks, and deletes `duplicate`. Its guardians gain no access to `kept`."""
    with changing(round):
        if kept == duplicate or Child.objects.filter(round=round, pk__in=[kept.pk, duplicate.pk]).count() < 2:
            raise Refused(gettext("Choose two different children of this round."))
        _merge_bookings(round, kept, duplicate)
        chosen = Preference.objects.filter(child=kept).values_list("occurrence__begin", flat=True)
        days = {begin.date() for begin in chosen}
        booked = set(live_bookings(round).filter(subject=str(kept.key)).values_list("target", flat=True))
        _merge_wishes(round, kept, duplicate, days, booked)
        for model, field in ((DoneBefore, "activity"), (Place, "plan")):
            rows = model.objects.filter(child=duplicate)
            rows.exclude(**{f"{field}__in": model.objects.filter(child=kept).values(field)}).update(
                child=kept
            )
        merge_replies(kept, duplicate)
        for pair in Companions.objects.filter(Q(child1=duplicate) | Q(child2=duplicate)):
            other = pair.child2 if pair.child1 == duplicate else pair.child1
            known = Q(child1=kept, child2=other) | Q(child1=other, child2=kept)
            if other != kept and not Companions.objects.filter(known, day=pair.day).exists():
                pair.child1, pair.child2 = kept, other
                pair.save()
        notes = [column.name for column in CHILDREN.columns if column.gathers]
        for name in notes:
            both = getattr(kept, name), getattr(duplicate, name)
            setattr(kept, name, "\n".join(dict.fromkeys(filter(None, both))))
        kept.save(update_fields=notes)
        duplicate.delete()
        dissolve_empty(round, {duplicate.family_id or 0: kept.family_id or 0})
        log(round, by, _("Merged a duplicate into {child}.", child=Ref("children", str(kept.key))))


def _merge_wishes(round: Round, kept: Child, duplicate: Child, days: set[date], booked: set[str]) -> None:
    """Two lists for one day would be twice the choices, so there the kept child's list stands."""
    own = set(Preference.objects.filter(child=kept).values_list("occurrence", flat=True))
    options = Programme(round).option_of
    for wish in Preference.objects.filter(child=duplicate).select_related("occurrence"):
        key = str(wish.occurrence.key)
        if wish.occurrence_id not in own and (options[key].day not in days or key in booked):
            Preference.objects.filter(pk=wish.pk).update(child=kept)


def _merge_bookings(round: Round, kept: Child, duplicate: Child) -> None:
    moving = live_bookings(round).filter(subject=str(duplicate.key))
    if moving.exists() and live_bookings(round).filter(subject=str(kept.key)).exists():
        raise Refused(gettext("Both have places. Cancel those of one of them first."))
    for booking in moving:
        line = encode(PLAN_TABLE, (str(kept.key), booking.target))
        Booking.objects.filter(pk=booking.pk).update(subject=str(kept.key), line=line)
