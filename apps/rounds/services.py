"""Rounds themselves: made, copied, set up and deleted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from django.db import transaction
from django.utils.translation import gettext

from apps.accounts.models import Organisation, User
from apps.edits.authors import update
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.kinds import kind_named, kind_of
from apps.rounds.locking import changing, locked, log
from apps.rounds.mail.selectors import given_languages
from apps.rounds.models import EnteredBy, Publication, ReadingLanguage, Round
from apps.rounds.privacy.traces import forgetting_people
from apps.rounds.selectors import row_counts, settings_of
from apps.rounds.stopgaps import as_usual
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from apps.rounds.tables.services import fill
from apps.text import _
from apps.ui.refusals import Refused


@transaction.atomic
def create_round(
    *, organisation: Organisation, kind: str, name: str, time_zone: str = "UTC", by: User | None = None
) -> Round:
    described = kind_named(kind).planner.settings
    round = Round.objects.create(
        organisation=organisation,
        kind=kind,
        name=name,
        time_zone=time_zone,
        settings=described().texts(),
        undecided=described.to_decide(),
    )
    log(round, by, _("Created the round."))
    return round


@transaction.atomic
def copy_round(*, source: Round, name: str, time_zone: str, by: User) -> Round:
    """The next round, with the same settings and what the kind keeps from year to year."""
    round = create_round(
        organisation=source.organisation, kind=source.kind, name=name, time_zone=time_zone, by=by
    )
    with locked(source, even_archived=True):
        tables, texts = as_usual(Store(source, "code"))
        published = Publication.objects.filter(round=source).exists()
        rows = booked_rows(Store(source, "code")) if published else None
    dataset = kind_of(source).carry_over(source, tables, settings_of(source, texts), rows)
    decided = {name: text for name, text in texts.items() if name not in source.undecided}
    dataset.settings = decided | dataset.settings
    fill(round=round, dataset=dataset)
    with changing(round):
        kind_of(round).copied(source, round)
        ReadingLanguage.objects.bulk_create(_languages_to_keep(source, round))
    return round


def _languages_to_keep(source: Round, round: Round) -> Iterator[ReadingLanguage]:
    """A participant is known again by their subject, or else by their address."""
    audience, given = kind_of(round).audience, given_languages(source)
    if audience and given:
        by_address = {
            each.email: given.get(each.subject) for each in audience.participants(source) if each.email
        }
        for each in audience.participants(round):
            if language := given.get(each.subject) or by_address.get(each.email):
                yield ReadingLanguage(round=round, subject=each.subject, language=language)


def fill_with_sample(*, round: Round, by: User | None = None) -> None:
    kind = kind_of(round)
    with locked(round):
        if any(row_counts(round).values()):
            raise Refused(
                gettext("Sample data goes only into an empty round, so that it never mixes with yours.")
            )
        fill(round=round, dataset=kind.planner.sample(kind.sample_size, seed=1))
        kind.finish_sample(round)
        log(round, by, _("Filled the round with sample data."))


def describe_round(*, round: Round, **values: str) -> None:
    """Changes its `name`, its `time_zone` or both."""
    with locked(round):
        update(round, values)


def change_settings(*, round: Round, texts: Mapping[str, str], by: User | None) -> None:
    """Changes the settings that are named. Raises `BadInput`."""
    with locked(round):
        earlier = settings_of(round)
        before = earlier.texts()
        with editing(round, EnteredBy.STAFF, ids="code") as draft:
            draft.settings = dict(texts)
        kind_of(round).settings_changed(round, earlier)
        after, described = settings_of(round).texts(), kind_of(round).planner.settings
        round.settings_reviewed = True
        round.save(update_fields=["settings_reviewed"])
        if changed := tuple(
            each.label for each in described.describe() if before[each.name] != after[each.name]
        ):
            log(round, by, _("Changed the settings: {settings}.", settings=changed))


def delete_round(*, round: Round) -> None:
    with locked(round, even_archived=True), forgetting_people(round):
        round.delete()
