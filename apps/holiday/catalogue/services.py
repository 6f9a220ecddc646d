"""What staff set up for families: the season, its pictures and its dates."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, timedelta
from typing import IO, Any

from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.authors import update
from apps.holiday import ledger
from apps.holiday.catalogue.programme import new_edition
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Activity, Entry, Occurrence, Picture, Season
from apps.holiday.solver.inputs.programme import OCCURRENCES
from apps.holiday.solver.inputs.tables import COMPANIONS, PERIODS
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Phase, Publication, Round
from apps.rounds.people.deadlines import set_deadline
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, Fault
from apps.text import _
from apps.ui.pictures import as_photo
from apps.ui.refusals import Refused

PICTURE_SIZE = (720, 480)


def change_season(*, round: Round, values: Mapping[str, Any], by: User) -> None:
    """`values` are fields of `Season`. Making the catalogue public opens a new round for choices."""
    with locked(round):
        season = season_of(round)
        if values.get("public") and not season.public and round.phase == Phase.SETUP:
            round.phase = Phase.COLLECTING
            round.save(update_fields=["phase"])
        _refuse_another_currency(season, values.get("currency", season.currency))
        if update(season, {name: value for name, value in values.items() if name != "closes_at"}):
            Entry.objects.filter(round=round, currency="").update(currency=season.currency)
            kind_of(round).follow_bookings(round)
            log(round, by, _("Changed the season’s dates, rules or fees."))
        set_deadline(round=round, closes_at=values.get("closes_at", round.closes_at), by=by)


def set_picture(*, activity: Activity, file: IO[bytes] | None) -> None:
    jpeg = as_photo(file, PICTURE_SIZE) if file else None
    with locked(activity.round):
        Picture.objects.filter(activity=activity).delete()
        if jpeg:
            Picture.objects.create(round=activity.round, activity=activity, jpeg=jpeg)
        new_edition(activity.round)


def move_programme(*, round: Round, first_day: date, by: User | None) -> None:
    """Moves all occurrences and periods by the same number of days."""
    with editing(round, EnteredBy.STAFF) as draft:
        if Publication.objects.filter(round=round).exists():
            raise Refused(gettext("A programme that is published cannot be moved as a whole."))
        first = Occurrence.objects.filter(round=round).order_by("begin").first()
        if first is None:
            raise Refused(gettext("There are no occurrences to move."))
        try:
            _shift(draft, first_day - first.begin.date())
        except OverflowError:
            raise Refused(gettext("That day is too far away.")) from None
        log(round, by, _("Moved the programme to begin on {day}.", day=first_day))


def _refuse_another_currency(season: Season, currency: str) -> None:
    payments = ledger.standing(season.round, Entry.Kind.PAYMENT)
    if season.currency.casefold() not in ("", currency.casefold()) and payments.exists():
        message = _("Payments have been noted in {currency}, so it stays.", currency=season.currency)
        raise BadInput([Fault(message, column="currency")])


def _shift(draft: Draft, days: timedelta) -> None:
    for table, columns in (
        (OCCURRENCES, ("begin", "end")),
        (PERIODS, ("begin", "end")),
        (COMPANIONS, ("day",)),
    ):
        for row in draft.rows(table):
            draft.edit(table, row, {name: row[name] + days for name in columns if row[name]})
    draft.keeps_doubts = True
