from __future__ import annotations

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_POST

from apps.accounts.delivery import announce_mail
from apps.rounds import pages
from apps.rounds.models import Notice
from apps.rounds.permissions import Access, for_staff
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.views import plan_view
from apps.rounds.publishing import services
from apps.rounds.publishing.selectors import failed_notices, held_notices, printed_notices, sendable_notices
from apps.ui.browsing import Browsing
from apps.ui.refusals import Refused


@plan_view
@require_POST
def decide(request: HttpRequest, access: Access, opened: OpenPlan) -> HttpResponse:
    plan, by, step = opened.plan, access.user, request.POST.get("step")
    version = pages.whole_number(request.POST.get("version"))
    if step not in ("keep", "submit") and not access.is_owner:
        raise PermissionDenied
    try:
        match step:
            case "keep":
                services.accept_changed_data(plan=plan, version=version, by=by)
            case "submit":
                services.submit(plan=plan, version=version, by=by)
            case "send_back":
                comment = pages.typed(request.POST, "comment")
                services.send_back(plan=plan, version=version, comment=comment, by=by)
            case "approve":
                services.approve(plan=plan, version=version, by=by)
            case "publish":
                number = services.publish(plan=plan, version=version, by=by).number
                messages.success(
                    request, gettext("The plan is published as version {number}.").format(number=number)
                )
                if held_notices(access.round).exists():
                    return redirect("outbox", access.round.pk)
            case _:
                raise BadRequest
    except Refused as refusal:
        messages.warning(request, str(refusal))
    return redirect(plan)


@for_staff
def outbox(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    if request.method == "POST":
        count = services.send_outbox(round=round, by=access.user)
        sent = ngettext("{count} mail is on its way.", "{count} mails are on their way.", count)
        announce_mail(request, sent.format(count=count), count)
        return redirect("outbox", round.pk)
    found = Q(mail__body__icontains=browsing.search) | Q(
        mail__membership__user__email__icontains=browsing.search
    )
    notices = Notice.objects.filter(found, round=round).select_related("mail__membership__user", "mail__job")
    notices = notices.alias(sound=Q(mail__error=""), gone=Q(mail__sent_at__isnull=False))
    notices = notices.order_by("sound", "gone", "-pk")
    context = {
        "browsing": browsing,
        "paged": browsing.paged(notices),
        "waiting": sendable_notices(round).count(),
        "failed": failed_notices(round).count(),
        "printed": printed_notices(round).count(),
    }
    return pages.render(request, access, "rounds/outbox.html", context)
