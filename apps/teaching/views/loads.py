"""A draft's loads: all of them for staff, and each for its professor."""

from __future__ import annotations

from collections import Counter
from http import HTTPStatus
from typing import Any, get_args

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, ngettext

from apps.accounts.delivery import announce_mail
from apps.rounds.names import PageNames
from apps.rounds.permissions import Access, for_members
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.views import plan_view, render_plan
from apps.sheets.dataset import BadInput
from apps.teaching import loads, results, selectors, summaries
from apps.teaching.forms.replies import LoadReplyForm
from apps.teaching.views import frame
from apps.text import say
from apps.ui.forms import posted
from apps.ui.listings import order
from apps.ui.refusals import Refused


@plan_view
def replies(request: HttpRequest, access: Access, plan: OpenPlan) -> HttpResponse:
    if "hide" in request.POST:
        loads.hide(plan=plan.plan, by=access.user)
        return redirect(request.path)
    if request.method == "POST":
        count = loads.show(plan=plan.plan, by=access.user)
        sent = ngettext("{count} mail is on its way.", "{count} mails are on their way.", count)
        announce_mail(request, sent.format(count=count), count)
        return redirect(request.path)
    found, names, notes = loads.loads_in(plan), PageNames(access.round), summaries.notes(access.round)
    found.sort(key=lambda e: (get_args(loads.Status).index(e.status), order(e.schedule.professor.ref, names)))
    context = {
        "names": names,
        "lines": [(each, notes.get(each.schedule.professor.id)) for each in found],
        "tally": loads.tally(Counter(each.status for each in found)),
        "to_ask": any(each.lacks_reply for each in found),
        "shown": loads.shown_plan(access.round),
        "is_undecided": loads.is_undecided(plan.plan),
    }
    return render_plan(request, access, plan, "teaching/loads.html", context)


@for_members
def draft(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    """Their own classes and credits, without colleagues, reasons or ratings."""
    round, status = access.round, HTTPStatus.OK
    professor, form = selectors.professor_in(round, subject), LoadReplyForm(posted(request))
    if form.is_valid():
        said = {"seen": request.POST.get("seen", ""), "note": form.cleaned_data["note"]}
        try:
            loads.reply(access=access, professor=professor, accepts="accept" in request.POST, **said)
        except BadInput as error:
            form.add_error("note", say(error.faults[0].message))
        except Refused as refusal:
            form.add_error(None, str(refusal))
            status = HTTPStatus.CONFLICT
        else:
            messages.success(request, gettext("Saved."))
            return redirect(request.path)
    plan, load = loads.shown_plan(round), loads.shown_loads(round).get(str(professor.key))
    context: dict[str, Any] = {"form": form}
    if plan and load:
        form.initial["note"] = load.reply.note if load.reply and not load.lacks_reply else ""
        context |= {
            "load": load,
            "is_undecided": loads.is_undecided(plan),
            "figures": results.totals(load.schedule),
            "classes": results.classes(load.schedule),
        }
    response = frame.render(request, access, professor, "draft", context)
    response.status_code = status
    return response
