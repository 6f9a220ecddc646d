"""A short import is dealt with in its request. A long one gets 202, and goes to a worker."""

from __future__ import annotations

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from apps.api import bulk, limits
from apps.api.endpoints import Operation, RoundEndpoint
from apps.api.errors import located
from apps.api.serializers import imports as shapes
from apps.rounds.imports import jobs, services
from apps.rounds.imports.progress import Step, progress_of
from apps.rounds.imports.review import Review, stored_review
from apps.rounds.locking import locked
from apps.rounds.models import Import
from apps.sheets.questions import Questions
from apps.ui.refusals import Refused


def _told(upload: Import) -> dict[str, Any]:
    review = stored_review(upload) or Review(upload.round.revision, upload.replace, Questions())
    state, progress = upload.state, progress_of(upload)
    if state == Import.State.OPEN:
        state = "invalid" if review.faults else "refused" if review.refusal else "previewed"
    return {
        "id": upload.pk,
        "state": state,
        "busy": upload.state in Import.BUSY,
        "progress": progress and ": ".join(filter(None, (str(Step(progress.step).label), progress.table))),
        "refusal": review.refusal or None,
        "faults": [located(fault) for fault in review.located_faults()[: limits.FAULTS]],
        "review": review,
    }


class _OfImports(RoundEndpoint):
    topic = "files"

    def found(self, import_id: int) -> Import:
        upload = get_object_or_404(Import, round=self.round, pk=import_id)
        upload.round = self.round
        return upload

    def at_rest(self, import_id: int) -> Import:
        upload = self.found(import_id)
        if upload.state not in Import.AT_REST:
            raise Refused(gettext("This import is being worked on, or has been applied already."))
        return upload

    def answer(self, upload: Import) -> None:
        answers = {name: self.body.get(name) for name in ("mapping", "meanings", "day_first", "leave_out")}
        services.answer(upload=upload, **answers)

    def previewed(self, upload: Import, *, replace: bool) -> dict[str, Any]:
        (jobs.start_reading if jobs.is_long(upload) else jobs.read_now)(upload=upload, replace=replace)
        return _told(self.found(upload.pk))

    def applied(self, upload: Import, *, replace: bool, revision: int) -> dict[str, Any]:
        bulk.expect_revision(self.round, revision)
        apply = jobs.start_applying if jobs.is_long(upload) else jobs.apply_now
        overwrite = self.body["overwrite_answers"]
        apply(upload=upload, replace=replace, revision=revision, overwrite_answers=overwrite, by=self.user)
        return _told(self.found(upload.pk))


class Imports(_OfImports):
    @Operation(
        "import_files",
        takes=shapes.NewImportSerializer,
        gives=shapes.ImportSerializer,
        status=201,
        uploads=True,
        may_wait=True,
    )
    def post(self) -> dict[str, Any]:
        """Import files, all or nothing, or preview them with `dry_run`.

        A preview lists the faults and the questions, takes answers, and can then be applied.
        """
        body = self.body
        upload = services.receive(round=self.round, files=body["files"], table=body.get("table", ""))
        self.answer(upload)
        if body["dry_run"]:
            bulk.expect_revision(self.round, body.get("revision"))
            return self.previewed(upload, replace=body["replace"])
        return self.applied(
            upload, replace=body["replace"], revision=body.get("revision", self.round.revision)
        )


class OneImport(_OfImports):
    @Operation("read_import", gives=shapes.ImportSerializer)
    def get(self, import_id: int) -> dict[str, Any]:
        """Read an import's progress, preview or outcome."""
        upload = self.found(import_id)
        if upload.state == Import.State.OPEN and stored_review(upload) is None:  # it was begun on the pages
            return self.previewed(upload, replace=upload.replace)
        return _told(upload)

    @Operation(
        "answer_import", takes=shapes.ImportChangeSerializer, gives=shapes.ImportSerializer, may_wait=True
    )
    def patch(self, import_id: int) -> dict[str, Any]:
        """Answer an import's questions, and preview it again."""
        with locked(self.round):
            upload = self.at_rest(import_id)
            self.answer(upload)
            return self.previewed(upload, replace=self.body.get("replace", upload.replace))

    @Operation("delete_import")
    def delete(self, import_id: int) -> None:
        """Forget an import and its files. What has been applied stays."""
        with locked(self.round, even_archived=True):
            self.found(import_id).delete()


class Apply(_OfImports):
    @Operation(
        "apply_import", takes=shapes.ApplyImportSerializer, gives=shapes.ImportSerializer, may_wait=True
    )
    def post(self, import_id: int) -> dict[str, Any]:
        """Do just what an import's preview showed, or nothing."""
        with locked(self.round):
            upload = self.at_rest(import_id)
            shown = stored_review(upload)
            revision = self.body.get("revision", shown.revision if shown else self.round.revision)
            return self.applied(upload, replace=upload.replace, revision=revision)
