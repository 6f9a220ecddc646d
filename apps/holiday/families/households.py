"""Keeps families in step with the guardians' addresses in the table of children."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable

from apps.holiday.families.selectors import households
from apps.holiday.models import Child, Family, Guardian, Payment
from apps.holiday.models.tokens import new_token
from apps.rounds.admission import forward_mail
from apps.rounds.models import Answer, Role, Round
from apps.rounds.publishing.services import rewrite_results
from apps.rounds.tables.saving import BATCH


def gather(round: Round, leaving: Collection[int] = ()) -> None:
    """Puts each child into the family of their guardian's address, which is founded if need be.

    A child without an address stays in their family, unless they are among those `leaving` it.
    """
    children, leaving = list(Child.objects.filter(round=round).order_by("pk")), set(leaving)
    guardians = {each.email: each for each in Guardian.objects.filter(round=round, accepted=True)}
    homes: dict[Hashable, int] = {email: each.family_id for email, each in guardians.items()}
    guarded = set(homes.values())
    offline = {c for c in children if c.family_id and not c.guardian_email and c.pk not in leaving}
    homes |= {_home(c): c.family_id for c in offline if c.family_id and c.family_id not in guarded}
    moving = [
        child
        for child in children
        if child not in offline and (child.family_id is None or homes.get(_home(child)) != child.family_id)
    ]
    founded = {_home(child): Family(round=round) for child in moving if _home(child) not in homes}
    Family.objects.bulk_create(founded.values(), BATCH)
    homes |= {home: family.pk for home, family in founded.items()}
    moves = []
    for child in moving:
        if child.family_id:
            moves.append((child.family_id, homes[_home(child)]))
            child.former_family_id, child.calendar_token = child.family_id, new_token()
        child.family_id = homes[_home(child)]
    Child.objects.bulk_update(moving, ["family", "former_family", "calendar_token"], 500)
    _note_contacts(round, children, guardians)
    if moves:
        _redirect_mail(round, set(moves))
    dissolve_empty(round, dict(moves))


def dissolve_empty(round: Round, successors: dict[int, int]) -> None:
    """Removes families without children. What they paid follows their children. Call it within `changing`."""
    peopled = Child.objects.filter(round=round, family__isnull=False).values("family")
    for family in Family.objects.filter(round=round).exclude(pk__in=peopled):
        payments = Payment.objects.filter(family=family)
        if successor := successors.get(family.pk):
            payments.update(family=successor)
            if family.reduced:
                Family.objects.filter(pk=successor).update(reduced=True)
        is_expected = family.signed_up and Guardian.objects.filter(family=family, accepted=True).exists()
        if not (is_expected or payments.exists()):
            _delete(family)


def dissolve(family: Family) -> None:
    """Leaves its guardians' memberships and accounts for the caller to keep or end."""
    Role.objects.filter(round=family.round_id, subject=family.subject).delete()
    _delete(family)


def _delete(family: Family) -> None:
    Answer.objects.filter(round=family.round_id, subject=family.subject).delete()
    family.delete()


def _redirect_mail(round: Round, moves: Collection[tuple[int, int]]) -> None:
    """Waiting results are written anew. Other letters follow only where all the children went one way."""
    found = {each.family.pk: each for each in households(round)}
    rewrite_results(round=round, moves=[(found[a].family.subject, found[b].family.subject) for a, b in moves])
    ways = Counter(source for source, _target in moves)
    for source, target in moves:
        if ways[source] == 1 and not found[source].children:
            forward_mail(round=round, former=found[source].family.subject, heir=found[target].participant)


def _home(child: Child) -> Hashable:
    """Without an address, children are siblings if their guardian's name and phone are the same."""
    if child.guardian_email:
        return child.guardian_email.lower()
    contact = child.guardian_name.casefold(), child.guardian_phone
    return contact if all(contact) else child.pk


def _note_contacts(round: Round, children: list[Child], guardians: dict[str, Guardian]) -> None:
    changed: dict[str, Guardian] = {}
    for child in children:
        if email := child.guardian_email.lower():
            assert child.family_id
            guardian = guardians.get(email) or Guardian(round=round, family_id=child.family_id, email=email)
            contact = child.guardian_name or guardian.name, child.guardian_phone or guardian.phone
            if guardian.pk is None or contact != (guardian.name, guardian.phone):
                guardian.name, guardian.phone = contact
                guardians[email] = changed[email] = guardian
    Guardian.objects.bulk_update([each for each in changed.values() if each.pk], ["name", "phone"], 500)
    Guardian.objects.bulk_create([each for each in changed.values() if not each.pk], BATCH)
