"""Long imports, read and applied by a worker."""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.authors import acting_as
from apps.jobs.leases import Lease
from apps.jobs.services import enqueue
from apps.rounds.imports.progress import Step, unheard
from apps.rounds.imports.review import receipt_for, review_of
from apps.rounds.imports.services import applying
from apps.rounds.models import Import, Upload
from apps.rounds.selectors import row_counts
from apps.sheets.dataset import BadInput
from apps.ui.refusals import Refused

LONG_BYTES = 500_000
LONG_ROWS = 50_000
"""Past either of these, in the files or in the round, an import takes more than a second or two."""

State = Import.State


def is_long(upload: Import) -> bool:
    return upload.size > LONG_BYTES or sum(row_counts(upload.round).values()) > LONG_ROWS


def start_reading(*, upload: Import, replace: bool) -> None:
    """Leaves a review on the import. Like `start_applying`, it does nothing while a worker has it."""
    _start(upload, State.READING, replace=replace)


def start_applying(
    *, upload: Import, replace: bool, revision: int, overwrite_answers: bool, by: User
) -> None:
    """Ends in the state `APPLIED`, or with a new review whose `refusal` says why not."""
    _start(upload, State.APPLYING, replace=replace, revision=revision, overwrite=overwrite_answers, by=by)


def read_now(*, upload: Import, replace: bool) -> None:
    """What `start_reading` leads to, for an import that is short."""
    review = review_of(upload, replace=replace)
    _unchanged(upload).update(state=State.OPEN, replace=replace, review=review.packed())


def apply_now(
    *,
    upload: Import,
    replace: bool,
    revision: int,
    overwrite_answers: bool,
    by: User | None,
    lease: Lease | None = None,
) -> None:
    """Ends in the state `APPLIED`, with a receipt in place of the files. Raises `Refused` or `BadInput`."""
    report = partial(_report, lease) if lease else unheard
    with applying(upload, replace, revision, overwrite_answers, by, report) as done:
        receipt = receipt_for(done, replace=replace).packed()
        with lease.ending() if lease else nullcontext():
            if not _unchanged(upload).update(state=State.APPLIED, meanings={}, review=receipt):
                raise Refused(gettext("That import has been applied already, or has expired."))
            Upload.objects.filter(of=upload).delete()


def carry_out(lease: Lease) -> None:
    """Applies the job's import if that was asked for. Otherwise, or if it is refused, it gets a review."""
    upload = Import.objects.filter(job=lease.job).select_related("round__organisation", "by").first()
    if upload is None:
        return
    with translation.override(upload.language), acting_as(upload.by):
        refusal = ""
        if upload.state == State.APPLYING:
            try:
                apply_now(
                    upload=upload,
                    replace=upload.replace,
                    revision=upload.revision,
                    overwrite_answers=upload.overwrite,
                    by=upload.by,
                    lease=lease,
                )
            except (Refused, BadInput) as error:
                refusal = str(error) if isinstance(error, Refused) else ""
            else:
                return
        if _unchanged(upload).exists():
            report = partial(_report, lease)
            packed = review_of(upload, replace=upload.replace, refusal=refusal, report=report).packed()
            with lease.ending():
                _unchanged(upload).update(state=State.OPEN, review=packed)


def give_up(lease: Lease) -> None:
    with lease.ending():
        Import.objects.filter(job=lease.job).update(state=State.FAILED)


@transaction.atomic
def _start(upload: Import, state: State, **order: Any) -> None:
    order |= {"state": state, "review": None, "language": translation.get_language() or ""}
    this = Import.objects.filter(pk=upload.pk)
    if this.filter(state__in=Import.AT_REST).update(**order):
        this.update(job=enqueue("import", organisation_id=upload.round.organisation_id))
        upload.refresh_from_db(fields=["job", *order])


def _report(lease: Lease, step: Step, table: str = "") -> None:
    lease.renew(progress={"step": step.value, "table": table})


def _unchanged(upload: Import) -> QuerySet[Import]:
    """Finds the import, unless it has been deleted or given to another job since it was read."""
    return Import.objects.filter(pk=upload.pk, job=upload.job_id)
