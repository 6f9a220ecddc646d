"""The page on which members make their tokens. Owners also see, and can revoke, those of other members."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_scopes import scope

from apps.accounts.models import Membership, User
from apps.accounts.scopes import across_organisations
from apps.accounts.selectors import user_of
from apps.api.tokens import make_token, revocable_by
from apps.ui.forms import posted


class TokenForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"),
        max_length=200,
        help_text=gettext_lazy("What will use it, such as “Pupil database”."),
    )
    membership = forms.ModelChoiceField(
        Membership.objects.none(), label=gettext_lazy("Organisation"), empty_label=None
    )
    days = forms.TypedChoiceField(
        label=gettext_lazy("Expires"),
        choices=[
            (1, gettext_lazy("In a day")),
            (30, gettext_lazy("In 30 days")),
            (365, gettext_lazy("In a year")),
            ("", gettext_lazy("Never")),
        ],
        initial=365,
        coerce=int,
        empty_value=None,
        required=False,
    )
    read_only = forms.BooleanField(label=gettext_lazy("It may only read"), required=False)

    def __init__(self, data: QueryDict | None, *, user: User) -> None:
        super().__init__(data)
        field: Any = self.fields["membership"]
        field.queryset = user.memberships.select_related("organisation").order_by("organisation__name")
        field.label_from_instance = lambda membership: str(membership.organisation)


@login_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    """A new secret is shown in the reply itself: a message would store it in a cookie or the session."""
    user, secret = user_of(request), None
    form = TokenForm(posted(request), user=user)
    if form.is_valid():
        chosen = dict(form.cleaned_data)
        days = chosen.pop("days")
        with scope(organisation=chosen["membership"].organisation):
            secret = make_token(expires_at=timezone.now() + timedelta(days) if days else None, **chosen)
        form = TokenForm(None, user=user)
    with across_organisations():
        context = {"form": form, "secret": secret, "tokens": list(revocable_by(user))}
    return render(request, "api/tokens.html", context)


@login_required
@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    with across_organisations():
        token = get_object_or_404(revocable_by(user_of(request)), pk=token_id)
        token.delete()
    messages.success(request, gettext("“{token}” is revoked.").format(token=token))
    return redirect("tokens")


urlpatterns = [path("", tokens, name="tokens"), path("<int:token_id>/revoke/", revoke, name="revoke_token")]
