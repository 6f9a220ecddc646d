"""Makes one child of two rows."""

from __future__ import annotations

from datetime import date

from django.db.models import Q
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.holiday.catalogue.programme import Programme
from apps.holiday.families.households import dissolve_empty
from apps.holiday.families.replies import merge_replies
from apps.holiday.models import Child, Place
from apps.holiday.solver.inputs.tables import CHILDREN, COMPANIONS, LIFETIME, PLAN_TABLE, PREFERENCES
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.bookings.services import mirror_bookings
from apps.rounds.lines import encode
from apps.rounds.locking import changing, log
from apps.rounds.models import Booking, Round
from apps.rounds.store import Stored
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.text import Ref, _
from apps.ui.refusals import Refused


def merge_children(*, round: Round, kept: Child, duplicate: Child, by: User) -> None:
    """Moves over what `kept` lacks, and deletes `duplicate`. Its guardians gain no access to `kept`."""
    with changing(round):
        if kept == duplicate or Child.objects.filter(round=round, pk__in=[kept.pk, duplicate.pk]).count() < 2:
            raise Refused(gettext("Choose two different children of this round."))
        _merge_bookings(round, kept, duplicate)
        own_plans = Place.objects.filter(child=kept).values("plan")
        Place.objects.filter(child=duplicate).exclude(plan__in=own_plans).update(child=kept)
        mirror_bookings(round)
        merge_replies(kept, duplicate)
        with editing(round, None) as draft:
            for merge in (_merge_wishes, _merge_history, _merge_companions, _merge_notes):
                merge(draft, kept, duplicate)
            draft.remove(CHILDREN, [draft.row(CHILDREN, duplicate.pk)])
        dissolve_empty(round, {duplicate.family_id or 0: kept})
        log(round, by, _("Merged a duplicate into {child}.", child=Ref("children", str(kept.key))))


def _merge_wishes(draft: Draft, kept: Child, duplicate: Child) -> None:
    """Two lists for one day would be twice the choices, so there the kept child's list stands."""
    programme = Programme(draft.store.round)
    own = {row["occurrence"] for row in draft.find(PREFERENCES, child=kept)}
    days = {programme.occurrences[key].begin.date() for key in own}
    booked = set(
        live_bookings(programme.round).filter(subject=str(kept.key)).values_list("target", flat=True)
    )
    for wish in draft.find(PREFERENCES, child=duplicate):
        key = wish["occurrence"]
        if key not in own and (programme.option_of[key].day not in days or key in booked):
            draft.edit(PREFERENCES, wish, {"child": str(kept.key)})


def _merge_history(draft: Draft, kept: Child, duplicate: Child) -> None:
    own = {row["activity"] for row in draft.find(LIFETIME, child=kept)}
    for row in draft.find(LIFETIME, child=duplicate):
        if row["activity"] not in own:
            draft.edit(LIFETIME, row, {"child": str(kept.key)})


def _merge_companions(draft: Draft, kept: Child, duplicate: Child) -> None:
    def pairs_of(child: Child) -> dict[tuple[str, date | None], Stored]:
        rows = draft.find(COMPANIONS, Q(child1=child) | Q(child2=child))
        return {(r["child2"] if r["child1"] == str(child.key) else r["child1"], r["day"]): r for r in rows}

    own = pairs_of(kept)
    for (other, day), pair in pairs_of(duplicate).items():
        if other != str(kept.key) and (other, day) not in own:
            draft.edit(COMPANIONS, pair, {"child1": str(kept.key), "child2": other})


def _merge_notes(draft: Draft, kept: Child, duplicate: Child) -> None:
    rows = [draft.row(CHILDREN, child.pk) for child in (kept, duplicate)]
    notes = {
        column.name: "\n".join(dict.fromkeys(row[column.name] for row in rows if row[column.name]))
        for column in CHILDREN.columns
        if column.gathers
    }
    draft.edit(CHILDREN, rows[0], notes)


def _merge_bookings(round: Round, kept: Child, duplicate: Child) -> None:
    moving = live_bookings(round).filter(subject=str(duplicate.key))
    if moving.exists() and live_bookings(round).filter(subject=str(kept.key)).exists():
        raise Refused(gettext("Both have places. Cancel those of one of them first."))
    for booking in moving:
        line = encode(PLAN_TABLE, (str(kept.key), booking.target))
        Booking.objects.filter(pk=booking.pk).update(subject=str(kept.key), line=line)
