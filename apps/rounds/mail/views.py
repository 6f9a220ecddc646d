from __future__ import annotations

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.accounts.delivery import announce_mail
from apps.rounds import pages
from apps.rounds.mail.outbox import discard_mail, previews, send_outbox, update_outbox
from apps.rounds.mail.paper import hand_over, sheets
from apps.rounds.mail.selectors import failed_notices, printed_notices, sendable_notices
from apps.rounds.mail.wording import Wording
from apps.rounds.models import Notice
from apps.rounds.permissions import Access, for_staff
from apps.text import ngettext, say
from apps.ui.browsing import Browsing
from apps.ui.refusals import Refused

MOST_NAMED = 20


@for_staff
def outbox(request: HttpRequest, access: Access) -> HttpResponse:
    round, browsing = access.round, Browsing(request.GET)
    if request.method == "POST":
        count = send_outbox(round=round, by=access.user)
        sent = ngettext("{count} mail is on its way.", "{count} mails are on their way.", count)
        announce_mail(request, say(sent), count)
        return redirect("outbox", round.pk)
    update_outbox(round)
    found = Q(mail__body__mentions=browsing.search) | Q(
        mail__membership__user__email__mentions=browsing.search
    )
    notices = Notice.objects.filter(found, round=round)
    notices = notices.select_related("mail__membership__user", "mail__membership__organisation", "mail__job")
    notices = notices.alias(sound=Q(mail__error=""), gone=Q(mail__sent_at__isnull=False))
    paged = browsing.paged(notices.order_by("sound", "gone", "-pk"))
    shown = list(paged.items)
    previews(round, shown)
    on_paper = list(dict.fromkeys((each.recipient, each.name) for each in sheets(round)))
    context = {
        "browsing": browsing,
        "paged": paged,
        "notices": shown,
        "waiting": sendable_notices(round).count(),
        "failed": failed_notices(round).count(),
        "printed": printed_notices(round).count(),
        "on_paper": len(on_paper),
        "named": [name for _recipient, name in on_paper[:MOST_NAMED]],
    }
    return pages.render(request, access, "rounds/outbox.html", context)


@for_staff
@require_POST
def discard(request: HttpRequest, access: Access) -> HttpResponse:
    try:
        discard_mail(
            round=access.round, notice_id=pages.whole_number(request.POST.get("mail")), by=access.user
        )
        messages.success(request, gettext("The mail is discarded."))
    except Refused as refusal:
        messages.warning(request, str(refusal))
    return redirect(reverse("outbox", args=[access.round.pk], query=request.GET))


@for_staff
def paper_letters(request: HttpRequest, access: Access) -> HttpResponse:
    round = access.round
    if request.method == "POST":
        count = hand_over(round=round, keys=set(request.POST.get("sheets", "").split()), by=access.user)
        done = ngettext(
            "{count} letter counts as handed over.", "{count} letters count as handed over.", count
        )
        messages.success(request, say(done))
        return redirect("outbox", round.pk)
    wording = Wording(round)
    letters = [(each.key, *wording.on_paper(each.recipient, *each.words)) for each in sheets(round)]
    return pages.render(request, access, "rounds/paper_letters.html", {"letters": letters})
