"""Keeps families in step with the guardians' addresses in the table of children."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Mapping

from apps.holiday import ledger
from apps.holiday.families.selectors import households
from apps.holiday.models import Child, Entry, Family, Guardian
from apps.holiday.models.tokens import new_token
from apps.rounds.admission import forward_mail
from apps.rounds.mail.letters import forget_participant
from apps.rounds.models import Answer, Role, Round
from apps.rounds.store import BATCH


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
    moves = {child: (child.family_id, homes[_home(child)]) for child in moving if child.family_id}
    for child in moving:
        if child.family_id:
            child.former_family_id, child.calendar_token = child.family_id, new_token()
        child.family_id = homes[_home(child)]
    Child.objects.bulk_update(moving, ["family", "former_family", "calendar_token"], 500)
    _note_contacts(round, children, guardians)
    if moves:
        _redirect_mail(round, set(moves.values()))
    for child, (source, target) in moves.items():
        if brought := ledger.standing(round, Entry.Kind.PAYMENT).filter(family=source, item=str(child.key)):
            ledger.hand_over(round, brought, Family.objects.get(pk=target))
    dissolve_empty(round, {source: child for child, (source, _target) in moves.items()})


def dissolve_empty(round: Round, heirs: Mapping[int, Child]) -> None:
    """Removes families without children. What one paid follows the child that `heirs` names for it.

    Call it within `changing`.
    """
    peopled = Child.objects.filter(round=round, family__isnull=False).values("family")
    for family in Family.objects.filter(round=round).exclude(pk__in=peopled):
        if child := heirs.get(family.pk):
            successor = Family.objects.get(pk=child.family_id or 0)
            ledger.hand_over(round, ledger.payments_of(family), successor, str(child.key))
            if family.reduced:
                Family.objects.filter(pk=successor.pk).update(reduced=True)
        is_expected = family.signed_up and Guardian.objects.filter(family=family, accepted=True).exists()
        if not (is_expected or ledger.payments_of(family).exists()):
            _delete(family)


def dissolve(family: Family) -> None:
    """Leaves its guardians' memberships and accounts for the caller to keep or end."""
    Role.objects.filter(round=family.round_id, subject=family.subject).delete()
    _delete(family)


def _delete(family: Family) -> None:
    Answer.objects.filter(round=family.round_id, subject=family.subject).delete()
    forget_participant(family.round_id, family.subject)
    family.delete()


def _redirect_mail(round: Round, moves: Collection[tuple[int, int]]) -> None:
    """Letters that wait follow only where all the children went one way."""
    found = {each.family.pk: each for each in households(round)}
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
