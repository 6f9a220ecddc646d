from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from apps.holiday.models import Child, Family, Guardian
from apps.rounds.kinds import Participant
from apps.rounds.models import Round
from apps.rounds.permissions import Access
from apps.sheets.values.spelling import folded
from apps.text import Sayable, _, say


@dataclass(frozen=True)
class Household:
    """A family with its members."""

    family: Family
    guardians: list[Guardian] = field(default_factory=list)
    """Those who have accepted."""
    children: list[Child] = field(default_factory=list)

    @property
    def name(self) -> str:
        return say(self.title)

    @property
    def title(self) -> Sayable:
        names = [each.name for each in self.guardians if each.name]
        names = names or [child.guardian_name for child in self.children if child.guardian_name][:1]
        if names or not self.children:
            return tuple(names or map(str, self.guardians))
        return _("Family of {children}", children=tuple(map(str, self.children)))

    @property
    def participant(self) -> Participant:
        first, *others = [each.email for each in self.guardians] or [""]
        return Participant(self.family.subject, self.name, first, tuple(others), self.title)

    def matches(self, search: str) -> bool:
        words = [self.name, self.family.reference, *map(str, self.children)]
        return folded(search) in folded(" ".join(words + [each.email for each in self.guardians]))


def households(round: Round, only: Family | None = None) -> list[Household]:
    among = {"family": only} if only else {}
    families = [only] if only else Family.objects.filter(round=round).order_by("pk")
    guardians, children = defaultdict(list), defaultdict(list)
    for guardian in Guardian.objects.filter(round=round, accepted=True, **among).order_by("pk"):
        guardians[guardian.family_id].append(guardian)
    for child in Child.objects.filter(round=round, **among).order_by("birthdate", "pk"):
        children[child.family_id].append(child)
    return [Household(family, guardians[family.pk], children[family.pk]) for family in families]


def household_of(family: Family) -> Household:
    return households(family.round, family)[0]


def find_family(access: Access, subject: str) -> Family:
    """To anybody but its guardians and the staff, a family does not exist."""
    if not access.may_see(subject):
        raise Http404
    family = get_object_or_404(Family, round=access.round, key=_key(subject))
    family.round = access.round
    return family


def find_child(access: Access, key: str, subject: str | None = None) -> Child:
    """A child whom the user may see, in the family of that subject if one is given."""
    child = get_object_or_404(Child.objects.select_related("family"), round=access.round, key=_key(key))
    if child.family is None or not access.may_see(child.family.subject):
        raise Http404
    if subject not in (None, child.family.subject):
        raise Http404
    child.family.round = access.round
    return child


def own_family(access: Access, member: Family | Child) -> Family:
    """For services, under the round's lock: refreshes `member`, and makes sure that it is the user's."""
    try:
        rows: QuerySet[Any] | None = (
            Child.objects.select_related("family") if isinstance(member, Child) else None
        )
        member.refresh_from_db(from_queryset=rows)
    except member.DoesNotExist:
        raise Http404 from None
    family = member if isinstance(member, Family) else member.family
    if family is None or family.round_id != access.round.pk or not access.may_see(family.subject):
        raise PermissionDenied
    family.round = access.round
    return family


def duplicates(round: Round) -> list[Sequence[Child]]:
    """Children who seem to be one: born on the same day, with the same words in their names."""
    alike = defaultdict(list)
    for child in Child.objects.filter(round=round).exclude(name="").select_related("family").order_by("pk"):
        alike[child.birthdate, frozenset(folded(child.name).replace("-", " ").split())].append(child)
    return [children for children in alike.values() if len(children) > 1]


def _key(text: str) -> UUID:
    try:
        return UUID(text)
    except ValueError:
        raise Http404 from None
