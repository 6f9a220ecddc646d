from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django_htmx.http import HttpResponseClientRefresh

from apps.rounds import pages
from apps.rounds.imports import jobs, services
from apps.rounds.imports.answers import (
    MANY_ROWS,
    answers_in,
    heading_fields,
    name_fields,
    reading_fields,
    rows_in_question,
    stamp_of,
)
from apps.rounds.imports.forms import PasteForm, UploadForm
from apps.rounds.imports.progress import Step, progress_of
from apps.rounds.imports.remembering import has_news
from apps.rounds.imports.review import Review, review_of, stored_review
from apps.rounds.models import Import, Upload
from apps.rounds.permissions import Access, for_staff
from apps.rounds.tables.views import table_of
from apps.sheets.dataset import BadInput
from apps.sheets.questions import ALL_ROWS
from apps.ui.faults import faults_listing
from apps.ui.forms import posted
from apps.ui.refusals import Refused


@for_staff
def upload(request: HttpRequest, access: Access, name: str = "") -> HttpResponse:
    table, schema = table_of(access, name) if name else None, access.kind.planner.schema
    pasted = "cells" in request.POST
    form = UploadForm(None if pasted else posted(request), request.FILES or None, schema=schema, table=name)
    paste = PasteForm(request.POST if pasted else None, schema=schema, table=name, auto_id="paste_%s")
    if form.is_valid():
        files = form.cleaned_data["uploads"]
        lone = form.chosen_table() if len(files) == 1 else ""
        return redirect(services.receive(round=access.round, files=files, table=lone))
    if paste.is_valid():
        files = [paste.cleaned_data["cells"]]
        return redirect(services.receive(round=access.round, files=files, table=paste.chosen_table()))
    context = {"form": form, "paste": paste, "table": table, "tables": [table] if table else schema.tables}
    return pages.render(request, access, "rounds/upload.html", context)


@for_staff
def review(request: HttpRequest, access: Access, import_id: int) -> HttpResponse:
    """While a worker has the import, the page asks for its progress, or reloads without JavaScript."""
    upload = Import.objects.filter(round=access.round, pk=import_id).first()
    polling = "HX-Request" in request.headers
    if polling and not (upload and upload.state in Import.BUSY):
        return HttpResponseClientRefresh()
    if upload is None:
        messages.info(request, gettext("That import has been applied already, or has expired."))
        return redirect(access.round)
    upload.round = access.round
    if upload.state == Import.State.APPLIED:
        return _imported(request, access, upload)
    replace = "remove" in request.GET
    if request.method == "POST":
        return _act(request, access, upload, replace=replace)
    if upload.state == Import.State.OPEN:
        shown = stored_review(upload) if jobs.is_long(upload) else review_of(upload, replace=replace)
        if shown and shown.replace == replace:
            return _show(request, access, upload, shown)
        jobs.start_reading(upload=upload, replace=replace)
    steps = [step for step in Step if step != Step.SAVING or upload.state == Import.State.APPLYING]
    context = {"upload": upload, "steps": steps, "progress": progress_of(upload)}
    template = "rounds/import_progress.html" if polling else "rounds/import_waiting.html"
    return pages.render(request, access, template, context)


def _show(request: HttpRequest, access: Access, upload: Import, shown: Review) -> HttpResponse:
    schema, readings = access.kind.planner.schema, shown.questions.readings
    context = {
        "upload": upload,
        "review": shown,
        "can_apply": shown.changes_anything or has_news(access.round, shown.questions),
        "faults": [faults_listing(shown.located_faults())],
        "details": [table.listing for table in shown.tables if table.rows],
        "headings": heading_fields(shown.questions.headings, schema),
        "recognised": heading_fields(shown.questions.recognised, schema),
        "open_readings": reading_fields(each for each in readings if each.is_open),
        "guesses": reading_fields(each for each in readings if not (each.is_open or each.is_about_a_sheet)),
        "sheets": reading_fields(each for each in readings if not each.is_open and each.is_about_a_sheet),
        "stamp": stamp_of(upload),
        "ambiguities": name_fields(shown.questions, upload),
        "asks_about_many_rows": len(rows_in_question(shown.questions, upload)) >= MANY_ROWS,
        "for_all": upload.meanings.get(ALL_ROWS),
        "only_asks": shown.only_asks,
        "may_be_a_plan": Upload.objects.filter(
            of=upload, name__iregex=r"^plan( \(\d+\))?\.(csv|xlsx)$"
        ).exists(),
        "unread": shown.questions.unread,
        "asks_day_order": shown.needs_day_order or upload.day_first is not None,
    }
    template = "rounds/import_faults.html" if shown.faults else "rounds/import_preview.html"
    return pages.render(request, access, template, context)


def _act(request: HttpRequest, access: Access, upload: Import, *, replace: bool) -> HttpResponse:
    """Answers that differ from the preview's lead to a new preview, whichever button was pressed."""
    again = redirect(request.get_full_path())
    if upload.state in Import.BUSY:
        return again
    if request.POST.get("stamp", stamp_of(upload)) != stamp_of(upload):
        messages.warning(
            request,
            gettext("The answers were changed on another page meanwhile. This is the preview as it is now."),
        )
        return again
    keeps = request.POST["answers"] == "keep" if "answers" in request.POST else None
    changed = services.answer(upload=upload, keeps_answers=keeps, **answers_in(request.POST))
    if "revision" in request.POST and not changed:
        return _apply(request, access, upload, replace=replace) or again
    if "revision" in request.POST:
        messages.info(request, gettext("You changed an answer. Look at the new preview before you apply it."))
    if upload.state == Import.State.FAILED or jobs.is_long(upload):
        jobs.start_reading(upload=upload, replace=replace)
    return again


def _apply(request: HttpRequest, access: Access, upload: Import, *, replace: bool) -> HttpResponse | None:
    """None where the import's own page has more to say."""
    apply = jobs.start_applying if jobs.is_long(upload) else services.apply
    try:
        done = apply(
            upload=upload,
            replace=replace,
            revision=pages.whole_number(request.POST["revision"]),
            overwrite_answers="overwrite" in request.POST,
            by=access.user,
        )
    except Refused as refusal:
        messages.warning(request, str(refusal))
    except BadInput:
        pass
    else:
        return _imported(request, access, upload) if done else None
    return None


def _imported(request: HttpRequest, access: Access, upload: Import) -> HttpResponse:
    messages.success(request, gettext("The files are imported."))
    if upload.table:
        return redirect("table", access.round.pk, upload.table)
    return redirect(access.kind.after_import(access.round))
