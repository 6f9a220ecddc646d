from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.accounts.scopes import across_organisations
from apps.rounds.imports.preview import Preview, preview
from apps.rounds.imports.progress import Report, Step, unheard
from apps.rounds.imports.remembering import lasting_answers, remember, remembered
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Import, Round, Upload
from apps.rounds.tables.saving import save
from apps.sheets.dataset import File
from apps.sheets.formats.files import unpacked_size
from apps.sheets.matching.mapping import heading_key, targets
from apps.text import _
from apps.ui.refusals import Refused

LIFETIME = timedelta(days=1)

Choices = Mapping[str, Mapping[str, str | None]]
"""By table and heading: a column, the empty name to leave the heading out, or None to forget the choice."""


def receive(*, round: Round, files: Sequence[File], table: str = "") -> Import:
    """The import starts with what the organisation has said about its files before."""
    size = sum(map(unpacked_size, files))
    with locked(round):
        upload = Import.objects.create(
            round=round, table=table, size=size, mapping=remembered(round), meanings=lasting_answers(round)
        )
        Upload.objects.bulk_create(Upload(of=upload, name=f.name[-255:], content=f.content) for f in files)
    return upload


def answer(
    *,
    upload: Import,
    mapping: Choices | None = None,
    meanings: Mapping[str, str | None] | None = None,
    day_first: bool | None = None,
    leave_out: Sequence[str] | None = None,
    keeps_answers: bool | None = None,
) -> bool:
    """Adds answers to an import's questions, and says whether any is new. None takes a meaning back."""
    with locked(upload.round):
        current = Import.objects.filter(pk=upload.pk, state__in=Import.AT_REST).first()
        if current is None:
            raise Refused(gettext("This import is being worked on, or has been applied already."))
        meant = {key: id for key, id in (current.meanings | dict(meanings or {})).items() if id is not None}
        if any("\0" in text for text in (*meant, *meant.values(), *(leave_out or ()))):
            raise Refused(gettext("An answer holds a character that is not text."))
        answers = {
            "mapping": _remapped(upload.round, current.mapping, mapping or {}),
            "meanings": meant,
            "day_first": current.day_first if day_first is None else day_first,
            "leave_out": current.leave_out if leave_out is None else sorted(leave_out),
            "keeps_answers": current.keeps_answers if keeps_answers is None else keeps_answers,
        }
        if all(getattr(current, name) == value for name, value in answers.items()):
            return False
        Import.objects.filter(pk=upload.pk).update(review=None, **answers)
        upload.refresh_from_db(fields=["review", *answers])
    return True


def apply(*, upload: Import, replace: bool, revision: int, overwrite_answers: bool, by: User) -> Preview:
    """Does just what the preview of that `revision` showed, or nothing."""
    with applying(upload, replace, revision, overwrite_answers, by) as shown:
        upload.delete()
    return shown


@contextmanager
def applying(
    upload: Import,
    replace: bool,
    revision: int,
    overwrite_answers: bool,
    by: User | None,
    report: Report = unheard,
) -> Iterator[Preview]:
    """Reads the files before it takes the lock. The block runs last in the transaction that saves them."""
    round = upload.round
    outdated = Refused(gettext("The round’s data has changed meanwhile. This is the preview as it is now."))
    round.refresh_from_db()
    settings = dict(round.settings)
    if revision != round.revision:
        raise outdated
    shown = preview(upload, replace=replace, report=report)
    if shown.answers_lost and not overwrite_answers:
        raise Refused(gettext("Confirm that what participants entered may be overwritten."))
    report(Step.SAVING)
    with locked(round):
        if (revision, settings) != (round.revision, round.settings):
            raise outdated
        changes = save(shown.draft, EnteredBy.FILE)
        shown.draft.store.kind.imported(round, shown.draft.dataset)
        remember(round, shown.questions)
        if changes:
            log(round, by, _("Imported {tables}.", tables=tuple(each.table.label for each in changes)))
        yield shown


@across_organisations()
def sweep_imports() -> None:
    forgotten = Import.objects.filter(created_at__lt=timezone.now() - LIFETIME)
    if forgotten.exists():
        forgotten.delete()


def _remapped(round: Round, old: dict[str, dict[str, str]], choices: Choices) -> dict[str, dict[str, str]]:
    offered = {table.name: targets(table) for table in kind_of(round).planner.schema.tables}
    new = {table: dict(columns) for table, columns in old.items()}
    for table, columns in choices.items():
        for heading, column in columns.items():
            key, own = heading_key(heading), new.setdefault(table, {})
            if table not in offered or (column and column not in offered[table]) or "\0" in key:
                message = gettext("“{heading}” cannot be read as “{column}” of the table “{table}”.")
                raise Refused(message.format(heading=heading, column=column or "", table=table))
            if column is None:
                own.pop(key, None)
            else:
                own[key] = column
    return {table: columns for table, columns in new.items() if columns}
