"""Makes one family of two."""

from __future__ import annotations

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.holiday import ledger
from apps.holiday.families.households import dissolve
from apps.holiday.families.letters import write_to_family
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, Family, Guardian
from apps.rounds.admission import rename_subject
from apps.rounds.kinds import kind_of
from apps.rounds.locking import changing, log
from apps.rounds.mail.selectors import given_languages
from apps.rounds.models import ReadingLanguage, Round
from apps.text import _
from apps.ui.refusals import Refused


def unite_families(*, round: Round, kept: Family, other: Family, by: User) -> None:
    """`kept` gains the other's children, guardians and payments. All guardians are told."""
    with changing(round):
        both = Family.objects.filter(round=round, pk__in=[kept.pk, other.pk])
        if both.count() < 2:
            raise Refused(gettext("Choose two different families of this round."))
        _keep_languages(round, kept, other)
        _move_guardians(kept, other)
        Child.objects.filter(family=other).update(family=kept)
        ledger.hand_over(round, ledger.payments_of(other), kept)
        both.update(reduced=both.filter(reduced=True).exists(), confirmed_at=None)
        rename_subject(round, other.subject, kept.subject)
        household = household_of(kept)
        log(round, by, _("Joined the family {other} to {kept}.", other=other.reference, kept=kept.reference))
        dissolve(other)
        kind_of(round).follow_bookings(round)
        text = _(
            "The organisers have made one family of two. All of you ({guardians}) now see and change "
            "the choices and places of {children}. Your payment reference is {reference}.",
            guardians=tuple(map(str, household.guardians)),
            children=tuple(map(str, household.children)),
            reference=kept.reference,
        )
        write_to_family(round, household, _("your families are joined"), [text])


def _keep_languages(round: Round, *families: Family) -> None:
    """A language that staff have set for only one of them passes to that one's guardians."""
    given = given_languages(round)
    if len({given.get(each.subject) for each in families}) == 1:
        return
    for family in (each for each in families if each.subject in given):
        addresses = Guardian.objects.filter(family=family).values("email")
        User.objects.filter(email__in=addresses, language="").update(language=given[family.subject])
        ReadingLanguage.objects.filter(round=round, subject=family.subject).delete()


def _move_guardians(kept: Family, other: Family) -> None:
    """An invitation from one of the two to somebody in the other has served its purpose."""
    for family, rest in ((kept, other), (other, kept)):
        known = Guardian.objects.filter(family=rest).values("email")
        Guardian.objects.filter(family=family, accepted=False, email__in=known).delete()
    Guardian.objects.filter(family=other).update(family=kept)
