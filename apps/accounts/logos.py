"""An organisation's logo, which stands on its catalogues and its decision papers."""

from __future__ import annotations

from typing import IO

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from apps.accounts.models import Logo, Organisation
from apps.accounts.permissions import owner_view
from apps.ui.pictures import as_drawing, lasting_picture
from apps.ui.refusals import Refused

LOGO_SIZE = (720, 240)


def set_logo(*, organisation: Organisation, file: IO[bytes] | None) -> None:
    png = as_drawing(file, LOGO_SIZE) if file else None
    with transaction.atomic():
        Organisation.objects.select_for_update().get(pk=organisation.pk)
        Logo.objects.filter(organisation=organisation).delete()
        if png:
            Logo.objects.create(organisation=organisation, png=png)


@owner_view
@require_POST
def change_logo(request: HttpRequest, organisation: Organisation) -> HttpResponse:
    try:
        if "remove" in request.POST:
            set_logo(organisation=organisation, file=None)
        elif upload := request.FILES.get("logo"):
            set_logo(organisation=organisation, file=upload)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("organisation", organisation.pk)


def logo(request: HttpRequest, token: str) -> HttpResponse:
    return lasting_picture(get_object_or_404(Logo, token=token).png, "image/png")
