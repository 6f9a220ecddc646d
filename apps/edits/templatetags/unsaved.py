from __future__ import annotations

import json

from django import template
from django.http import HttpRequest

from apps.edits.values import comparable

register = template.Library()


@register.filter
def unsaved_texts(request: HttpRequest) -> list[str]:
    """What was typed into an `EditForm` whose page is gone, so that it can be copied."""
    try:
        shows = dict(json.loads(request.POST["shown"])["shows"])
    except (KeyError, ValueError, TypeError, RecursionError):
        return []
    return [
        text for name, was in shows.items() if (text := comparable(request.POST.get(name))) not in ("", was)
    ]
