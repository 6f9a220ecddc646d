from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_POST

from apps.accounts.delivery import announce_mail
from apps.accounts.selectors import with_mail_state
from apps.rounds import pages
from apps.rounds.models import Role
from apps.rounds.people import services
from apps.rounds.people.deadlines import set_deadline
from apps.rounds.people.forms import DeadlineForm, TeamInviteForm
from apps.rounds.people.selectors import REMINDER_LEAD, respondents
from apps.rounds.permissions import Access, edit_page, for_owners, for_staff
from apps.sheets.values.spelling import folded, in_natural_order
from apps.ui.browsing import Browsing
from apps.ui.forms import posted


@for_staff
def planners(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    form = TeamInviteForm(posted(request)) if access.is_owner else None
    if form and form.is_valid():
        services.invite_planner(round=round, by=access.user, **form.cleaned_data)
        announce_mail(request, gettext("An invitation is on its way to {email}.").format(**form.cleaned_data))
        return redirect("planners", round.pk)
    roles = {role.membership_id: role for role in Role.objects.filter(round=round, subject="")}
    members = round.organisation.memberships.filter(Q(is_owner=True) | Q(pk__in=roles))
    team = [
        (each, roles.get(each.pk)) for each in with_mail_state(members.order_by("-is_owner", "user__email"))
    ]
    return pages.render(request, access, "rounds/planners.html", {"form": form, "team": team})


@for_owners
@require_POST
def remove_planner(request: HttpRequest, access: Access, membership_id: int) -> HttpResponse:
    role = get_object_or_404(Role, round=access.round, membership=membership_id, subject="")
    services.remove_planner(role=role, by=access.user)
    return redirect("planners", access.round.pk)


@for_staff
@edit_page
def answers(request: HttpRequest, access: Access) -> HttpResponse:
    round, audience = access.round, access.kind.audience
    if audience is None:
        raise Http404
    form = DeadlineForm(request.POST if "deadline" in request.POST else None, round=round)
    if form.save(lambda: set_deadline(round=round, closes_at=form.cleaned_data["closes_at"], by=access.user)):
        messages.success(request, gettext("Saved."))
        return redirect("answers", round.pk)
    if request.method == "POST" and not form.is_bound:
        send = services.remind_participants if "remind" in request.POST else services.invite_participants
        note = pages.typed(request.POST, "note")
        count = send(round=round, audience=audience, note=note, by=access.user)
        sent = ngettext("{count} mail is on its way.", "{count} mails are on their way.", count)
        announce_mail(request, sent.format(count=count), count)
        return redirect("answers", round.pk)
    everyone, browsing = respondents(round, audience), Browsing(request.GET)
    found = [
        e
        for e in everyone
        if folded(browsing.search) in folded(f"{e.participant.name} {e.participant.email}")
    ]
    found.sort(key=lambda each: (each.has_answered, in_natural_order(each.participant.name)))
    context = {
        "audience": audience,
        "form": form,
        "reminder_days": REMINDER_LEAD.days,
        "contacts": audience.contacts_page(round),
        "total": len(everyone),
        "answered": sum(each.has_answered for each in everyone),
        "to_invite": sum(each.to_invite for each in everyone),
        "to_remind": sum(each.to_remind for each in everyone),
        "unreachable": sum(not each.participant.email for each in everyone),
        "late": sum(each.is_late for each in everyone),
        "languages": settings.LANGUAGES,
        "browsing": browsing,
        "paged": browsing.paged(found),
    }
    return pages.render(request, access, "rounds/answers.html", context)


@for_staff
@require_POST
def language(request: HttpRequest, access: Access) -> HttpResponse:
    audience, chosen = access.kind.audience, request.POST.get("language", "")
    if audience is None or "subject" not in request.POST or chosen not in ("", *dict(settings.LANGUAGES)):
        raise BadRequest
    subject = request.POST["subject"]
    services.set_language(round=access.round, audience=audience, subject=subject, language=chosen)
    messages.success(request, gettext("Saved."))
    return redirect(reverse("answers", args=[access.round.pk], query=request.GET))
