"""Brings stored rounds into line with what every write keeps true.

Only a kind's own code knows who has which address and which result, so this follows the migrations and
is not one.
"""

from __future__ import annotations

from django.db import transaction

from apps.accounts.models import Organisation
from apps.accounts.scopes import across_organisations
from apps.rounds.admission import end_idle_memberships, follow_addresses, revoke_staff_mail
from apps.rounds.bookings.selectors import live_bookings_by_row
from apps.rounds.bookings.services import mirror_bookings
from apps.rounds.kinds import kind_of
from apps.rounds.locking import changing, locked
from apps.rounds.mail.outbox import role_of
from apps.rounds.mail.results import standings
from apps.rounds.mail.selectors import unsent_notices
from apps.rounds.models import Notice, Publication, Round, Told
from apps.rounds.tables.promises import bookable, end_lost_bookings


@across_organisations()
def settle_stored_rounds() -> None:
    for round in Round.objects.select_related("organisation").filter(anonymised_at=None):
        with locked(round, even_archived=True):
            follow_addresses(round, hold=True)
            revoke_staff_mail(round)
            if Publication.objects.filter(round=round).exists():
                mirror_bookings(round)
                _note_what_was_told(round)
                _end_void_bookings(round)
                kind_of(round).follow_bookings(round)
    for organisation in Organisation.objects.all():
        with transaction.atomic():
            end_idle_memberships(organisation)


def _note_what_was_told(round: Round) -> None:
    """A result that was sent without a digest counts as what holds now, unless a later one waits."""
    sent = Notice.objects.filter(round=round, digest="", mail__sent_at__isnull=False).exclude(subject="")
    waiting = set(unsent_notices(round).values_list("subject", "mail__membership"))
    holding = standings(round) if sent else {}
    for notice in sent.select_related("mail"):
        standing, role = holding.get(notice.subject), role_of(notice)
        if standing and role and (notice.subject, notice.mail.membership_id) not in waiting:
            Told.objects.get_or_create(
                {"facts": standing.facts}, round=round, subject=role.subject, role=role
            )
    sent.update(digest="unknown")


def _end_void_bookings(round: Round) -> None:
    """Those of rows that have been deleted, and of options that have been called off."""
    live = live_bookings_by_row(round)
    if void := [live[row] for row in live.keys() - bookable(round, frozenset(live))]:
        with changing(round, even_archived=True):
            end_lost_bookings(round, void)
