"""What people leave in a round besides their rows: mail, memberships and lines of the log."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from django.db.models import Q, QuerySet

from apps.accounts.forgetting import authorships, departed_users, forget_addresses, forget_users
from apps.accounts.models import Mail, Organisation
from apps.rounds.admission import end_idle_memberships
from apps.rounds.kinds import kind_of
from apps.rounds.models import LogEntry, Notice, OfRound, Role, Round
from apps.rounds.privacy.mentions import BLANK
from apps.rounds.privacy.scrubbing import scrub_on_commit
from apps.rounds.store import BATCH
from apps.text import Ref, Sayable, Text, to_json


def mail_of(round: Round) -> QuerySet[Mail]:
    """The outbox, and what staff were sent about the round."""
    in_outbox = Q(pk__in=Notice.objects.filter(round=round).values("mail"))
    return Mail.objects.filter(in_outbox | Q(path__startswith=round.get_absolute_url()))


def blank_log(entries: Iterable[LogEntry], *, sparing: Collection[str] = ()) -> None:
    """Keeps what was done and when, and not to whom. Rows of the `sparing` tables stay named."""
    blanked = list(entries)
    for entry in blanked:
        entry.what = to_json(_blanked(entry.message, sparing))
    LogEntry.objects.bulk_update(blanked, ["what"], BATCH)


def unsign(round: Round, users: Collection[int] | None = None) -> set[int]:
    """Forgets who did what, for these users or for all. Gives those who were named."""
    named: set[int] = set()
    for model, field in authorships():
        if issubclass(model, OfRound):
            signed = model.objects.filter(round=round).exclude(**{field: None})
            signed = signed if users is None else signed.filter(**{f"{field}__in": users})
            named.update(signed.values_list(field, flat=True))
            signed.update(**{field: None})
    return named


def dismiss_idle(organisation: Organisation, users: Collection[int] | None = None) -> None:
    """Ends the memberships, of these users or of all, that no round needs any more, and their accounts.

    Accounts that lost their last membership earlier go too, since nothing says any more whose they were.
    """
    end_idle_memberships(organisation, users)
    forget_users({*(users or ()), *departed_users()})


@contextmanager
def forgetting_people(round: Round) -> Iterator[None]:
    """Around the deletion of all of a round's people, within its lock. Removes their traces outside it."""
    audience = kind_of(round).audience
    participants = audience.participants(round) if audience else ()
    addresses = {address for each in participants for address in (each.email, *each.other_emails)}
    users = {
        *unsign(round),
        *Role.objects.filter(round=round).values_list("membership__user", flat=True),
        *mail_of(round).values_list("membership__user", flat=True),
    }
    mail_of(round).delete()
    yield
    dismiss_idle(round.organisation, users)
    forget_addresses(addresses)
    scrub_on_commit()


def _blanked(value: Sayable, sparing: Collection[str]) -> Sayable:
    match value:
        case Text():
            values = {name: _blanked(part, sparing) for name, part in value.values.items()}
            return dataclasses.replace(value, values=values)
        case tuple():
            return tuple(_blanked(part, sparing) for part in value)
        case Ref() if value.table in sparing:
            return value
        case Ref() | str():
            return BLANK
    return value
