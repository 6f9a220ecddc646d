from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from apps.rounds.manual.chapters import NAMES, chapter


def page(request: HttpRequest, name: str = NAMES[0]) -> HttpResponse:
    """Open to everybody, since it says nothing about this installation."""
    if name not in NAMES:
        raise Http404
    return render(
        request, "rounds/manual.html", {"chapter": chapter(name), "chapters": list(map(chapter, NAMES))}
    )
