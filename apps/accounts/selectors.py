from __future__ import annotations

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.http import HttpRequest

from apps.accounts.models import Mail, Membership, User


def user_of(request: HttpRequest) -> User:
    """The user of a view that requires signing in."""
    assert isinstance(request.user, User)
    return request.user


def with_mail_state(memberships: QuerySet[Membership]) -> QuerySet[Membership]:
    """Adds why each member's latest mail failed, as `mail_error`, and whether any is `mail_printed`.

    With `mail_held`, all of their mail still waits for staff to send it.
    """
    own = Mail.objects.filter(membership=OuterRef("pk"))
    return memberships.select_related("user").annotate(
        mail_error=Subquery(own.order_by("-pk").values("error")[:1]),
        mail_printed=Exists(own.filter(printed_at__isnull=False)),
        mail_sent=Exists(own.filter(sent_at__isnull=False)),
        mail_held=Exists(own) & ~Exists(own.exclude(job=None, error="", sent_at=None, printed_at=None)),
    )
