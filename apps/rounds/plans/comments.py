"""Comments on a plan, on one of its people or courses, or on one of its rows."""

from __future__ import annotations

from django.utils import timezone
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.rounds.locking import locked, log
from apps.rounds.models import Comment, Plan
from apps.rounds.names import plan_ref
from apps.text import Ref, Sayable, _, refs, to_json
from apps.ui.refusals import Refused

LONGEST = 5_000


def comments_on(plan: Plan, about: Ref | None = None) -> list[Comment]:
    """Those that are not resolved come first, and then the oldest."""
    stored = Comment.objects.filter(plan=plan).select_related("by", "resolved_by").order_by("pk")
    found = (each for each in stored if about is None or about in refs(each.topic))
    return sorted(found, key=lambda each: each.resolved_at is not None)


def add_comment(*, plan: Plan, about: Sayable, text: str, by: User) -> None:
    if not 0 < len(text) <= LONGEST:
        raise Refused(gettext("A comment has between 1 and {most} characters.").format(most=LONGEST))
    with locked(plan.round):
        Comment.objects.create(round=plan.round, plan=plan, about=to_json(about), text=text, by=by)
        log(plan.round, by, _("Commented on “{plan}”.", plan=plan_ref(plan)))


def set_resolved(*, comment: Comment, resolved: bool, by: User) -> None:
    """Whoever resolved it first stays named."""
    with locked(comment.round):
        changing = Comment.objects.filter(pk=comment.pk, resolved_at__isnull=resolved)
        changing.update(
            resolved_at=timezone.now() if resolved else None, resolved_by=by if resolved else None
        )
