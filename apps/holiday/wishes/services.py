from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext

from apps.holiday import topics
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import closed_for, season_of
from apps.holiday.families.letters import write_to_family
from apps.holiday.families.replies import lacks_answers
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child, Family, Season
from apps.holiday.solver.inputs.tables import PREFERENCES
from apps.holiday.wishes.selectors import WishList
from apps.rounds.models import EnteredBy
from apps.rounds.people.services import answering
from apps.rounds.permissions import Access
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.values.dates import as_end
from apps.text import Sayable, _, joined, say
from apps.ui.refusals import Refused


@contextmanager
def choosing(access: Access, member: Family | Child) -> Iterator[EnteredBy]:
    """Around a change to a family's choices. Raises `Refused` outside the opening times."""
    with answering(access, _open_to(access, member, season_of(access.round))) as entered_by:
        own_family(access, member)
        yield entered_by


def _open_to(access: Access, member: Family | Child, season: Season) -> str:
    """Gives the family's subject, if the user may choose for it now."""
    family = member if isinstance(member, Family) else member.family
    if family is None or not access.may_see(family.subject):
        raise PermissionDenied
    if closed := closed_for(access, season):
        raise Refused(say(closed))
    return family.subject


def save_wishes(
    *, access: Access, wishes: WishList, ranks: Mapping[str, int | None], replace: bool = False
) -> None:
    """Sets ranks by the occurrence's key, where None takes a wish back.

    Read `wishes` and its child under the lock.
    Any day of a chain stands for all of it. Wishes that are not named stay, unless `replace` is set.
    Raises `Refused`, and `BadInput` with an occurrence's key as the column of each fault.
    """
    round, child = access.round, wishes.child
    with answering(access, _open_to(access, child, wishes.programme.season), own_rows=True) as entered_by:
        options = wishes.programme.option_of
        if unknown := ranks.keys() - options.keys():
            raise BadInput(Fault(_("This is not in the programme."), column=key) for key in unknown)
        named = {options[key]: rank for key, rank in ranks.items()}
        if replace:
            named = dict.fromkeys(wishes.ranks) | named
        changed = {
            option: rank
            for option, rank in named.items()
            if rank != wishes.ranks.get(option) or option in wishes.partial
        }
        if faults := list(_faults(wishes, changed)):
            raise BadInput(faults)
        with editing(round, entered_by) as draft:
            draft.store.remember("children", [child])
            draft.store.remember("occurrences", (each for option in changed for each in option.occurrences))
            by_key = {(str(child.key), key): rank for option, rank in changed.items() for key in option.keys}
            draft.assign(PREFERENCES, "rank", by_key)
        if changed and child.family and child.family.confirmed_at:
            Family.objects.filter(pk=child.family.pk).update(confirmed_at=None)
    for option, rank in changed.items():
        if rank:
            wishes.ranks[option] = rank
        else:
            del wishes.ranks[option]


def copy_wishes(*, access: Access, child: Child, companion: Child) -> None:
    """On their days together, gives the child the companion's choices, as far as the child may attend."""
    with choosing(access, child):
        wishes = WishList(access.round, child)
        if companion not in wishes.companions:
            raise Refused(gettext("These children do not go together."))
        theirs = {
            option: rank
            for option, rank in wishes.ranks_of(companion).items()
            if companion in wishes.companions_for(option) and not wishes.objection(option)
        }
        slots = {wishes.slot_of(option) for option in theirs}
        ranks: dict[str, int | None] = {o.key: None for o in wishes.ranks if wishes.slot_of(o) in slots}
        for slot in slots:
            in_order = sorted((o for o in theirs if wishes.slot_of(o) == slot), key=theirs.__getitem__)
            ranks |= {option.key: rank for rank, option in enumerate(in_order[: wishes.most], 1)}
        save_wishes(access=access, wishes=wishes, ranks=ranks)


def confirm_wishes(*, access: Access, family: Family) -> None:
    """Mails the family its choices. They count whether confirmed or not."""
    round = access.round
    with choosing(access, family):
        household, programme = household_of(family), Programme(round)
        lists = [WishList(round, child, programme) for child in household.children]
        if not any(each.ranks for each in lists):
            raise Refused(gettext("Nothing is chosen yet."))
        if waiting := tuple(str(e.child) for e in lists if e.ranks and lacks_answers(round, e.child)):
            raise Refused(say(_("Please answer the questions about {children} first.", children=waiting)))
        if family.confirmed_at:
            return
        family.confirmed_at = timezone.now()
        family.save(update_fields=["confirmed_at"])
        lines = [_("Thank you. These are your choices."), "", *(line for e in lists for line in _summary(e))]
        if closes_at := season_of(round).closes_at:
            lines.append(_("You can change them until {time}.", time=as_end(closes_at)))
        lines.append(_("We will write again when the places are given out."))
        write_to_family(round, household, _("your choices"), lines, topic=topics.CHOICES)


def _faults(wishes: WishList, changed: Mapping[Option, int | None]) -> Iterator[Fault]:
    """Only what changes is judged, since a file may have brought in two wishes of one rank.

    A wish that has become impossible, such as a cancelled one, stands in nobody's way and may be moved.
    """
    after = {**wishes.ranks, **changed}
    ranked = {option: rank for option in (*changed, *after) if (rank := after[option]) is not None}
    objections = {
        option: wishes.objection(option)
        for option, rank in ranked.items()
        if rank != wishes.ranks.get(option)
    }
    holders = defaultdict(list)
    for option, rank in ranked.items():
        holders[wishes.slot_of(option), rank].append(option)
    for option, objection in objections.items():
        rank = ranked[option]
        rivals = (each for each in holders[wishes.slot_of(option), rank] if each is not option)
        if not 1 <= rank <= wishes.most:
            yield Fault(_("Choose a rank from 1 to {last}.", last=wishes.most), column=option.key)
        elif objection:
            if option not in wishes.ranks:
                yield Fault(joined([objection], ""), column=option.key)
        elif rival := next((each for each in rivals if not wishes.objection(each)), None):
            message = _("Only one activity can be choice {rank}.", rank=rank)
            if rival not in changed:
                message = _("{rule} {activity} has that rank already.", rule=message, activity=rival.title)
            yield Fault(message, column=option.key)


def _summary(wishes: WishList) -> Iterator[Sayable]:
    yield str(wishes.child)
    for slot, choices in wishes.chosen.items():
        yield slot.label
        for rank, option in choices:
            yield _("  {rank}. {activity}", rank=rank, activity=option.title)
    if not wishes.ranks:
        yield _("Nothing is chosen.")
    yield from wishes.all_warnings
    yield ""
