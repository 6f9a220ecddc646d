from __future__ import annotations

from django import template

from apps.rounds.manual.chapters import address_of
from apps.rounds.manual.topics import topic_of

register = template.Library()


@register.simple_tag(takes_context=True)
def manual_address(context: template.Context) -> str:
    """Where the manual explains the present page."""
    page = getattr(context.get("request"), "resolver_match", None)
    return address_of(topic_of(page, getattr(context.get("round"), "kind", "")))
