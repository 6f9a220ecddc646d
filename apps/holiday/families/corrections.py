"""Tells a guardian's corrected address from a child who goes to another family.

After a correction the family is the same one, with its other guardians and its payment reference.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from apps.holiday import ledger
from apps.holiday.families.households import gather
from apps.holiday.families.selectors import Household, household_of, households
from apps.holiday.models import Child, Family, Guardian
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.admission import admit
from apps.rounds.models import Role, Round
from apps.rounds.store import Stored
from apps.rounds.tables.numbers import SIGNED_UP
from apps.rounds.tables.saving import editing
from apps.sheets.values.names import is_one_name


@dataclass
class Change:
    """Children of one family who had the same address, and no longer have it."""

    household: Household
    old: str
    children: list[Child]
    siblings: list[Child]
    """Those who still have it."""
    same_name: bool
    """Whether their rows name the same guardian as before."""

    @property
    def new(self) -> str | None:
        """The address that they have now, unless they have different ones."""
        first, *others = {child.guardian_email.lower() for child in self.children}
        return None if others else first

    @property
    def guardian(self) -> Guardian | None:
        return next((each for each in self.household.guardians if each.email == self.old), None)

    @property
    def is_correction(self) -> bool:
        """Somebody with another name is not given the children whose rows do not name them."""
        whole_family = len(self.children) == len(self.household.children)
        return self.new is not None and not self.siblings and (self.same_name or whole_family)


def follow_corrections(round: Round, rows: Sequence[tuple[Stored, Stored]], *, from_file: bool) -> None:
    """Takes children's rows as they were and as they have just been saved."""
    before = {old.pk: old for old, new in rows if _address(old) != _address(new)}
    if not before:
        return
    everyone = households(round)
    homes = {guardian.email: each for each in everyone for guardian in each.guardians}
    changes = [change for each in everyone for change in _changes(each, before)]
    for change in changes:
        if _siblings_follow(change, from_file) and _is_free(change, homes):
            _take_siblings_along(round, change)
    for change in changes:  # all of them first, since two families may have had each other's address
        if change.guardian and not change.siblings:
            Guardian.objects.filter(pk=change.guardian.pk).delete()
            del homes[change.old]
    signed_in = []
    for change in changes:
        if change.new and change.is_correction and _is_free(change, homes):
            if (other := homes.get(change.new)) and _take_over(change.household.family, other):
                signed_in.append(change.household.family)
            _add_guardian(change, change.new)
            homes[change.new] = change.household
    gather(round, leaving=[child.pk for each in changes if not each.is_correction for child in each.children])
    for family in signed_in:
        admit(round=round, participant=household_of(family).participant)


def follow_phones(round: Round, rows: Sequence[tuple[Stored, Stored]]) -> None:
    """A guardian's new number also replaces the old one on the siblings' rows, since providers ring it."""
    changed = [
        (old, new)
        for old, new in rows
        if _address(new) and new["guardian_phone"] not in ("", old["guardian_phone"])
    ]
    if not changed:
        return
    with editing(round, None) as draft:
        others = Child.objects.filter(round=round).exclude(pk__in=[new.pk for _old, new in changed])
        numbers = {(_address(new), old["guardian_phone"]): new for old, new in changed}
        for child in others.filter(guardian_phone__in={phone for _address, phone in numbers}):
            new = numbers.get((child.guardian_email.lower(), child.guardian_phone))
            if new and (
                child.guardian_name == new["guardian_name"]
                or is_one_name(child.guardian_name, new["guardian_name"])
            ):
                draft.edit(CHILDREN, draft.row(CHILDREN, child.pk), {"guardian_phone": new["guardian_phone"]})


def _address(row: Stored) -> str:
    return str(row["guardian_email"] or "").lower()


def _changes(household: Household, before: Mapping[int | None, Stored]) -> Iterator[Change]:
    changed, unchanged = defaultdict(list), defaultdict(list)
    for child in household.children:
        if child.pk in before:
            changed[_address(before[child.pk])].append(child)
        else:
            unchanged[child.guardian_email.lower()].append(child)
    for old, children in changed.items():
        same_name = all(is_one_name(c.guardian_name, before[c.pk]["guardian_name"]) for c in children)
        yield Change(household, old, children, unchanged[old], same_name)


def _siblings_follow(change: Change, from_file: bool) -> bool:
    """A form corrects one row at a time. A file speaks for every child but those entered on the pages."""
    if not change.siblings or change.new is None:
        return False
    if from_file and not all(child.code.startswith(SIGNED_UP) for child in change.siblings):
        return False
    first, *others = (child.guardian_name for child in (*change.children, *change.siblings))
    return bool(first) and all(is_one_name(first, other) for other in others)


def _take_siblings_along(round: Round, change: Change) -> None:
    address = change.children[0].guardian_email
    with editing(round, None) as draft:
        for child in change.siblings:
            child.guardian_email = address
            draft.edit(CHILDREN, draft.row(CHILDREN, child.pk), {"guardian_email": address})
    change.children, change.siblings = change.children + change.siblings, []


def _is_free(change: Change, homes: Mapping[str, Household]) -> bool:
    """Whether the new address has no family, or one with only that guardian and no children but ours.

    Such a family comes from signing up in vain, or from correcting siblings one after the other.
    """
    other, family = homes.get(change.new or ""), change.household.family
    if other is None:
        return True
    has_only_ours = all(child.former_family_id == family.pk for child in other.children)
    return other.family != family and len(other.guardians) == 1 and has_only_ours


def _take_over(family: Family, other: Household) -> bool:
    """Leaves the other family for `gather` to dissolve, and says whether its guardian had been let in."""
    Guardian.objects.filter(family=other.family).delete()
    ledger.hand_over(family.round, ledger.payments_of(other.family), family)
    return Role.objects.filter(round=family.round_id, subject=other.family.subject).exists()


def _add_guardian(change: Change, email: str) -> None:
    """In the old one's place in the list, since the first guardian cannot be removed by the others."""
    family, old = change.household.family, change.guardian
    Guardian.objects.filter(family=family, email=email, accepted=False).delete()
    guardian = Guardian(pk=old.pk if old else None, round_id=family.round_id, family=family, email=email)
    if old and change.same_name:
        guardian.name, guardian.phone = old.name, old.phone
    guardian.save(force_insert=True)
