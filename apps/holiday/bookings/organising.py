"""What staff do to the programme and its families once it is under way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from django.db.models import Q
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail
from apps.accounts.models import User
from apps.holiday import topics
from apps.holiday.bookings.timetables import is_published
from apps.holiday.catalogue.programme import Programme, title_of
from apps.holiday.families.letters import appointment, write_to_family
from apps.holiday.families.selectors import Household, households
from apps.holiday.models import Occurrence, Preference
from apps.holiday.solver.inputs.programme import OCCURRENCES
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import EnteredBy, Pin, Round
from apps.rounds.tables.saving import editing
from apps.text import Ref, Sayable, _, ngettext
from apps.ui.refusals import Refused


def families_at(round: Round, occurrences: Iterable[Occurrence] | None) -> list[Household]:
    """The families with a place there, or before publication a wish, each with just those children.

    Without `occurrences`, every family.
    """
    if occurrences is None:
        return households(round)
    keys = [str(each.key) for each in occurrences]
    if is_published(round):
        children = set(live_bookings(round).filter(target__in=keys).values_list("subject", flat=True))
    else:
        wishes = Preference.objects.filter(round=round, occurrence__key__in=keys)
        children = set(map(str, wishes.values_list("child__key", flat=True)))
    found = (
        Household(each.family, each.guardians, [c for c in each.children if str(c.key) in children])
        for each in households(round)
    )
    return [each for each in found if each.children]


def cancel_occurrence(*, round: Round, occurrence: str, whole_chain: bool, note: str, by: User) -> int:
    """Cancels one day, whose chain goes on without it, or the whole chain. No other place is touched.

    Gives the number of families whose mail now waits in the outbox.
    """
    with changing(round):
        programme = Programme(round)
        days = programme.option(occurrence).occurrences
        gone = [each for each in days if whole_chain or str(each.key) == occurrence]
        keys, left = [str(each.key) for each in gone], [each for each in days if each not in gone]
        if all(each.cancelled for each in gone) and not left:
            raise Refused(gettext("This occurrence is cancelled already."))
        told = families_at(round, gone)
        for household in told:
            subject = _("{activity} is cancelled", activity=title_of(gone[0]))
            how = {"topic": topics.topic(topics.CANCELLATION, keys[0]), "hold": True, "else_on_paper": True}
            lines = _bad_news(household, gone, left, note)
            write_to_family(round, household, subject, lines, with_result=is_published(round), **how)
        Pin.objects.filter(Q(*(Q(line__contains=key) for key in keys), _connector=Q.OR), round=round).delete()
        with editing(round, EnteredBy.STAFF) as draft:
            following = {earlier: str(later.key) for earlier, later in pairwise(left)}
            for day in days:
                links = {"next": following.get(day), "previous": None} if left else {}
                cancelled = {"cancelled": True} if day in gone else {}
                draft.edit(OCCURRENCES, draft.row(OCCURRENCES, day.pk), links | cancelled)
        if left:
            Occurrence.objects.filter(round=round, key__in=keys).update(left_chain_of=left[0])
        log(round, by, _("Cancelled {occurrences}.", occurrences=tuple(Ref("occurrences", k) for k in keys)))
    return sum(bool(each.guardians) for each in told)


def write_to_families(
    *, round: Round, occurrences: Iterable[Occurrence] | None, subject: str, text: str, by: User
) -> list[Household]:
    """Sends at once, to the families of these occurrences or to all. Without an address, on paper."""
    with locked(round):
        families = families_at(round, occurrences)
        if not families:
            raise Refused(gettext("No family is among these."))
        for household in families:
            write_to_family(round, household, subject, [text], else_on_paper=True)
        wrote = ngettext("Wrote to {count} family.", "Wrote to {count} families.", len(families))
        log(round, by, by_mail(wrote, sum(bool(each.guardians) for each in families)))
    return families


def _bad_news(
    household: Household, gone: Sequence[Occurrence], left: Sequence[Occurrence], note: str
) -> list[Sayable]:
    lines: list[Sayable] = [
        _("We are sorry: this is cancelled for {children}:", children=tuple(map(str, household.children))),
        *map(appointment, gone),
    ]
    if left:
        lines += ["", _("The rest still takes place:"), *map(appointment, left)]
    return [*lines, "", note] if note else lines
