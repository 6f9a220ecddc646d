"""Writes to a round happen one after another, and are logged."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import connection, transaction
from django.db.models import F
from django.db.models.functions import Greatest
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.rounds.admission import follow_addresses
from apps.rounds.models import LogEntry, Round
from apps.text import Text, to_json
from apps.ui.refusals import Refused

_changing: ContextVar[frozenset[int]] = ContextVar("changing", default=frozenset())
_shared: ContextVar[tuple[int, str] | None] = ContextVar("shared", default=None)


@contextmanager
def locked(round: Round, *, even_archived: bool = False) -> Iterator[None]:
    """A transaction in which `round` is up to date, and nobody else changes it."""
    with transaction.atomic():
        _wait_for("pg_advisory_xact_lock(%s)", round.pk)
        _refresh(round, from_queryset=Round.objects.select_for_update(no_key=True))
        if not even_archived:
            _refuse_if_closed(round)
        yield


@contextmanager
def sharing(round: Round, subject: str) -> Iterator[None]:
    """Like `locked`, but other participants may change their own rows at the same time.

    Take no `locked` from here to the end of the transaction: two who did would wait for each other.
    """
    if _shared.get() == (round.pk, subject):
        yield
        return
    token = _shared.set((round.pk, subject))
    try:
        with transaction.atomic():
            _wait_for(
                "pg_advisory_xact_lock_shared(%s), pg_advisory_xact_lock(0, hashtext(%s))", round.pk, subject
            )
            _refresh(round, fields=["phase", "closes_at", "settings", "revision", "anonymised_at"])
            before = round.revision
            yield
            if round.revision != before:  # last, since the others wait for the round's row from here on
                _store_revision(round)
    finally:
        _shared.reset(token)


@contextmanager
def changing(round: Round, *, even_archived: bool = False) -> Iterator[None]:
    """For every write to a round's tables or to its participants' addresses.

    Plans and previews then know that they are out of date, and an address that has gone loses its access.
    """
    with locked(round, even_archived=even_archived), _marked_as_changing(round):
        yield
        follow_addresses(round)
        _raise_revision(round)
        _store_revision(round)


@contextmanager
def changing_own_rows(round: Round, subject: str) -> Iterator[None]:
    """Like `changing`, under the lock that participants share. No address may change within it."""
    with sharing(round, subject), _marked_as_changing(round):
        _refuse_if_closed(round)
        yield
        _raise_revision(round)


def is_changing(round: Round) -> bool:
    """Whether the caller is within `changing` or `changing_own_rows`."""
    return round.pk in _changing.get()


@contextmanager
def _marked_as_changing(round: Round) -> Iterator[None]:
    token = _changing.set(_changing.get() | {round.pk})
    try:
        yield
    finally:
        _changing.reset(token)


def _wait_for(locks: str, *keys: int | str) -> None:
    """SQLite needs none, since it has one writing transaction at a time."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {locks}", keys)


def _refresh(round: Round, **how: Any) -> None:
    try:
        round.refresh_from_db(**how)
    except Round.DoesNotExist:
        raise Refused(gettext("This round has been deleted meanwhile.")) from None


def _refuse_if_closed(round: Round) -> None:
    if reason := round.why_closed:
        raise Refused(reason)


def _raise_revision(round: Round) -> None:
    # From the clock, so that a change which is rolled back leaves no number to be used again.
    round.revision = max(round.revision + 1, time.time_ns() // 1000)


def _store_revision(round: Round) -> None:
    Round.objects.filter(pk=round.pk).update(revision=Greatest(F("revision") + 1, round.revision))


def log(round: Round, by: User | None, what: Text) -> None:
    """Name people, things and plans by `Ref`, never in words."""
    LogEntry.objects.create(round=round, by=by, what=to_json(what))
