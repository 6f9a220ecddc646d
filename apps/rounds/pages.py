"""What every page of a round has: its menu, its names, and its way of sending a file."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from django.contrib.staticfiles import finders
from django.core.exceptions import BadRequest
from django.http import FileResponse, HttpRequest, HttpResponse, QueryDict
from django.template.response import TemplateResponse
from django.utils.functional import SimpleLazyObject

from apps.rounds.menu import menu_of
from apps.rounds.names import PageNames
from apps.rounds.permissions import Access
from apps.rounds.store import Ids

_WRITING_FORM = re.compile(
    r'(<form(?![^>]* data-even-archived)[^>]* method="post"[^>]*>)(.*?)(</form>)', re.DOTALL
)


def render(
    request: HttpRequest,
    access: Access,
    template: str,
    context: Mapping[str, Any],
    *,
    ids: Ids = "key",
    status: int = 200,
) -> HttpResponse:
    """`ids` says which ids the context's `Ref`s hold. The page is rendered once the round's lock is free."""
    round, stylesheet = access.round, f"{access.round.kind}/report.css"
    common = {
        "access": access,
        "round": round,
        "planner": access.kind.planner,
        "names": PageNames(round, ids),
        "menu": SimpleLazyObject(lambda: menu_of(access, request.path)),
        "stylesheet": stylesheet if finders.find(stylesheet) else None,
    }
    status = HTTPStatus.CONFLICT if getattr(context.get("form"), "refusal", "") else status
    response = TemplateResponse(request, template, common | dict(context), status=status)
    if round.why_closed:
        response.add_post_render_callback(_disable_forms)
    return response


def attachment(filename: str, content: bytes) -> HttpResponse:
    name = "".join(letter if letter.isprintable() and letter not in "/\\" else "-" for letter in filename)
    headers = FileResponse(io.BytesIO(content), as_attachment=True, filename=name).headers
    return HttpResponse(content, headers=headers)


def whole_number(text: str | None) -> int:
    """The value of a hidden field, which only a broken request gets wrong."""
    if not (text and text.isascii() and text.isdigit() and len(text) < 18):
        raise BadRequest
    return int(text)


def typed(data: QueryDict, name: str) -> str:
    """A note or a comment, as far as a database can hold it."""
    return data.get(name, "").replace("\0", "").strip()


def _disable_forms(response: HttpResponse) -> None:
    """Here and not in each template, so that no page of a closed round offers what would be refused."""
    response.content = _WRITING_FORM.sub(
        r'\1<fieldset class="closed" disabled>\2</fieldset>\3', response.text
    )
