from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable
from contextlib import ExitStack

from django.db.models import Q

from apps.accounts.forgetting import forget_addresses
from apps.accounts.mail import send_without_a_trace
from apps.accounts.models import Mail, Membership, User
from apps.addresses import usable
from apps.holiday import topics
from apps.holiday.families.households import dissolve
from apps.holiday.families.letters import write_to_family
from apps.holiday.families.selectors import Household, households, own_family
from apps.holiday.families.services import REMOVED_A_CHILD
from apps.holiday.models import Activity, Entry, Family, Guardian, Reply
from apps.holiday.privacy.amounts import keep_amounts
from apps.holiday.privacy.selectors import Reach, guardians_to_ask, obstacles, plans, reach_of
from apps.rounds.admission import removed_addresses
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import Answer, LogEntry, Notice, Role, Round
from apps.rounds.permissions import Access
from apps.rounds.privacy.erasing import ERASED, blank_mentions, erase_rows
from apps.rounds.privacy.mentions import Identifiers, Mentions
from apps.rounds.privacy.scrubbing import scrub_on_commit
from apps.rounds.privacy.traces import dismiss_idle, unsign
from apps.text import _, say
from apps.ui.refusals import Refused


def erase_family(*, access: Access, family: Family) -> Reach | None:
    """In all the rounds concerned or in none. Accounts go too, unless they are needed elsewhere.

    Gives None if other guardians have yet to agree. They are then asked.
    """
    organisation = access.round.organisation
    with ExitStack() as locks:
        for round in Round.objects.filter(organisation=organisation, kind=access.round.kind).order_by("pk"):
            locks.enter_context(locked(round, even_archived=True))
        reach = reach_of(access, own_family(access, family))
        for obstacle in obstacles(access, reach):
            raise Refused(say(obstacle))
        if others := guardians_to_ask(access, family, reach):
            _ask(access, reach, others)
            return None
        _tell_the_others(access, reach)
        erased = _identifiers(reach.erased)
        guardians: set[int] = set()
        authors: set[int] = set()
        for household in reach.erased:
            round = household.family.round
            with changing(round, even_archived=True):
                authors |= _unsign_entries_about(household)
                guardians |= _erase(household)
        accounts = User.objects.filter(pk__in=guardians).values_list("name", "email")
        erased |= Identifiers.of((name, email, "") for name, email in accounts)
        for round in dict.fromkeys(each.family.round for each in reach.erased):
            unsign(round, _without_standing(round, guardians))
            notes = (Entry.objects.filter(round=round), ("note",))
            blank_mentions(round, Mentions(erased, _staying(round)), notes)
            log(round, access.user if plans(access, round) else None, ERASED)
        dismiss_idle(organisation, guardians | authors)
        forget_addresses(erased.addresses)
        scrub_on_commit()
    return reach


def keep_family(*, access: Access, family: Family) -> None:
    """Any guardian's no ends the request to erase it."""
    with locked(access.round, even_archived=True):
        families = [each.family for each in reach_of(access, own_family(access, family)).erased]
        Guardian.objects.filter(family__in=families).update(wants_erasure=False)


def _ask(access: Access, reach: Reach, others: Collection[Guardian]) -> None:
    own = Guardian.objects.filter(
        family__in=[each.family for each in reach.erased], email=access.user.email.lower()
    )
    if not own.filter(wants_erasure=False).update(wants_erasure=True):
        return
    text = _(
        "{person} has asked to erase all of your family’s data. That happens only once every guardian has "
        "agreed. The others can agree or refuse on your family’s page, under “Download or erase your data”.",
        person=str(access.user),
    )
    for household in (each for each in reach.erased if set(each.guardians).intersection(others)):
        readers = [each for each in household.guardians if each.email != access.user.email.lower()]
        rest = dataclasses.replace(household, guardians=readers)
        write_to_family(rest.family.round, rest, _("erasing your data"), [text], topic=topics.ERASURE)


def _tell_the_others(access: Access, reach: Reach) -> None:
    organisation = access.round.organisation
    addresses = {guardian.email for each in reach.erased for guardian in each.guardians}
    addresses -= {access.user.email.lower(), *removed_addresses(organisation.pk, addresses)}
    languages = dict(User.objects.filter(email__in=addresses).values_list("email", "language"))
    for email in sorted(filter(usable, addresses)):
        send_without_a_trace(
            email=email,
            subject=_("“{round}”: your family’s data is erased", round=access.round.name),
            body=_(
                "{organisation} has erased your family’s data on request: the children, their choices and "
                "places, and all guardians.",
                organisation=organisation.name,
            ),
            language=languages.get(email) or organisation.language,
        )


def _erase(household: Household) -> set[int]:
    """Gives the users who are or were its guardians, or were asked to be."""
    family, round = household.family, household.family.round
    addresses = [each.email for each in household.guardians]
    guardians = Guardian.objects.filter(Q(family=family) | Q(email__in=addresses), round=round)
    pages = {family.subject, *guardians.values_list("token", flat=True)}
    users = set(User.objects.filter(email__in=guardians.values("email")).values_list("pk", flat=True))

    keep_amounts(household)
    guardians.delete()
    erase_rows(round, "children", [str(child.key) for child in household.children])
    dissolve(family)
    return users | _delete_mail(round, pages)


def _delete_mail(round: Round, pages: set[str]) -> set[int]:
    """Deletes what leads to these pages, and gives its readers.

    So goes mail that led somebody who has left to a page that is gone. The family may have had that page
    before its address was corrected, and nobody can tell any more.
    """
    living = {str(key) for key in Family.objects.filter(round=round).values_list("key", flat=True)}
    living.update(Guardian.objects.filter(round=round).values_list("token", flat=True))
    taking_part = Role.objects.filter(round=round, name=Role.Name.PARTICIPANT)
    present = set(taking_part.values_list("membership__user", flat=True))
    outbox = Mail.objects.filter(pk__in=Notice.objects.filter(round=round).values("mail"))
    readers = set()
    for pk, path, reader in outbox.values_list("pk", "path", "membership__user"):
        parts = set(path.split("/"))
        if parts & pages or not (parts & living or reader in present):
            Mail.objects.filter(pk=pk).delete()
            readers.add(reader)
    return readers


def _unsign_entries_about(household: Household) -> set[int]:
    """Finds those who acted for the family and have left the round, such as a guardian who got no mail."""
    round, entries = household.family.round, LogEntry.objects.filter(round=household.family.round)
    about_them = Q(pk=None)
    for child in household.children:
        about_them |= Q(what__icontains=str(child.key))
    authors = {
        *entries.filter(about_them).values_list("by", flat=True),
        *Reply.objects.filter(child__in=household.children).values_list("by", flat=True),
        *Answer.objects.filter(round=round, subject=household.family.subject).values_list("by", flat=True),
    }
    gone = _without_standing(round, filter(None, authors))
    entries.filter(about_them | Q(what__text=REMOVED_A_CHILD.template), by__in=gone).update(by=None)
    return gone


def _without_standing(round: Round, users: Iterable[int]) -> set[int]:
    """Those of them who are no owners, and have no role in the round."""
    standing = Q(is_owner=True) | Q(pk__in=Role.objects.filter(round=round).values("membership"))
    members = Membership.objects.filter(standing, organisation=round.organisation)
    return set(users) - set(members.values_list("user", flat=True))


def _identifiers(families: Iterable[Household]) -> Identifiers:
    people = []
    for household in families:
        people += [(each.name, each.email, each.phone) for each in household.guardians]
        for child in household.children:
            people += [
                (child.name, "", ""),
                (child.guardian_name, child.guardian_email, child.guardian_phone),
            ]
    return Identifiers.of(people)


def _staying(round: Round) -> Identifiers:
    """What mail to other families must still be able to say."""
    activities = Activity.objects.filter(round=round).values_list("name", "place")
    names = {round.name, round.organisation.name, *(name for each in activities for name in each)}
    return _identifiers(households(round)) | Identifiers(names=frozenset(names))
