"""Each person reads Placet, and their mail, in their own language."""

from __future__ import annotations

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.views import i18n
from django.views.decorators.http import require_POST

from apps.accounts.models import Membership, User


class LanguageMiddleware(MiddlewareMixin):
    """The account's language comes before the browser's, since browsers are shared."""

    def process_request(self, request: HttpRequest) -> None:
        if isinstance(request.user, User) and request.user.language:
            translation.activate(request.user.language)
            request.LANGUAGE_CODE = request.user.language


@require_POST
def switch_language(request: HttpRequest) -> HttpResponse:
    """Keeps the choice in a cookie, and in the account of whoever is signed in."""
    chosen = request.POST.get("language", "")
    if isinstance(request.user, User) and chosen in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=chosen, chose_language=True)
    return i18n.set_language(request)


def adopt_language(user: User) -> None:
    """Whoever comes for the first time keeps the language in which they came."""
    if not user.language:
        user.language = current_language()
        user.save(update_fields=["language"])


def current_language() -> str:
    return translation.get_language() or settings.LANGUAGE_CODE


def language_of(membership: Membership, given: str = "") -> str:
    """`given` is what staff have set for them. It comes before what their browser once had."""
    user = membership.user
    own = user.language if user.chose_language else ""
    return own or given or user.language or membership.organisation.language
