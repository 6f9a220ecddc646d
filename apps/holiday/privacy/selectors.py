from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q

from apps.holiday.catalogue.season import clock
from apps.holiday.families.selectors import Household, household_of
from apps.holiday.models import Child, Family, Guardian, Occurrence
from apps.holiday.payments.selectors import bill_of
from apps.rounds.admission import removed_addresses
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.models import Phase, Round
from apps.rounds.permissions import Access, access_to
from apps.text import Text, _


@dataclass(frozen=True)
class Reach:
    """One family in all of the organisation's rounds, as far as a user's request covers it."""

    erased: Sequence[Household]
    readable: Sequence[Household]
    """Those of them that the user may download."""
    left: Sequence[Round]
    """Where one of the children is in a family that is not the user's to erase."""
    is_permitted: bool
    """False for a planner who does not plan all of those rounds."""


def reach_of(access: Access, family: Family) -> Reach:
    """The families that have the guardian's address, and those with the same children at another address.

    Staff act for the first guardian. A guardian does not reach later rounds in which their address is no
    longer given, since they may have lost the right to speak for the children.
    """
    household, own_address = household_of(family), access.user.email.lower()
    addresses = [each.email for each in household.guardians]
    is_guardian = own_address in addresses
    guardians = Guardian.objects.filter(
        email__in=[own_address] if is_guardian else addresses[:1], accepted=True
    )
    by_address = _households(access, Q(pk=family.pk) | Q(pk__in=guardians.values("family")))

    keys = {child.key for each in by_address for child in each.children}
    elsewhere = Child.objects.filter(key__in=keys).exclude(family__in=[each.family for each in by_address])
    latest = by_address[-1].family.round_id
    by_children, left = [], []
    for other in _households(access, Q(pk__in=elsewhere.values("family"))):
        is_the_same = all(child.key in keys for child in other.children)
        if is_the_same and (not is_guardian or other.family.round_id < latest):
            by_children.append(other)
        else:
            left.append(other.family.round)

    erased = sorted([*by_address, *by_children], key=lambda each: each.family.round_id)
    readable = by_address if is_guardian else [each for each in erased if plans(access, each.family.round)]
    return Reach(erased, readable, list(dict.fromkeys(left)), is_guardian or len(readable) == len(erased))


def plans(access: Access, round: Round) -> bool:
    """Whether the user is staff in this round, which may be another than the one that they have opened."""
    there = access_to(round.pk, access.user)
    return there is not None and there.is_staff


def obstacles(access: Access, reach: Reach) -> Iterator[Text]:
    """What has to be seen to before erasing. Staff may waive a bill."""
    if not reach.is_permitted:
        yield _("This family is also in a round that you do not plan. Please ask an owner to erase it.")
        return
    for household in reach.erased:
        round = household.family.round
        if round.phase == Phase.ARCHIVED:
            continue
        if _has_coming_places(round, household.children):
            yield _("Cancel the coming places in “{round}” first.", round=round.name)
        elif (due := bill_of(household.family).due) < 0 and plans(access, round):
            yield _(
                "The family is owed a refund in “{round}”. Note it under Payments first.", round=round.name
            )
        elif due and not plans(access, round):
            yield _(
                "The payments for “{round}” are not settled. Please ask the organisers.", round=round.name
            )


def guardians_to_ask(access: Access, family: Family, reach: Reach) -> list[Guardian]:
    """The other guardians whose yes is still lacking. Staff need none, nor do rounds that are over."""
    if access.is_staff:
        return []
    everyone = [guardian for each in reach.erased for guardian in each.guardians]
    agreed = {access.user.email.lower(), *(each.email for each in everyone if each.wants_erasure)}
    agreed |= removed_addresses(access.round.organisation_id, [each.email for each in everyone])
    current = (e for e in reach.readable if e.family == family or e.family.round.phase != Phase.ARCHIVED)
    return [guardian for each in current for guardian in each.guardians if guardian.email not in agreed]


def _households(access: Access, condition: Q) -> list[Household]:
    families = Family.objects.filter(condition, round__organisation=access.round.organisation)
    return [household_of(each) for each in families.select_related("round").order_by("round")]


def _has_coming_places(round: Round, children: Iterable[Child]) -> bool:
    bookings = live_bookings(round).filter(subject__in=[str(child.key) for child in children])
    places = list(bookings.values_list("target", flat=True))
    return Occurrence.objects.filter(
        round=round, key__in=places, cancelled=False, end__gt=clock(round)
    ).exists()
