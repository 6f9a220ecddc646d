"""The one format in which every refusal is told."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from django.core import exceptions as django
from django.core.signals import got_request_exception
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext, ngettext
from django.views.decorators.csrf import csrf_exempt
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.response import Response
from rest_framework.settings import api_settings

from apps.api import limits
from apps.sheets.dataset import BadInput, Fault
from apps.text import Names, say
from apps.ui.refusals import Refused

CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "refused",
    413: "too_large",
    415: "unsupported_media_type",
    429: "too_many",
    500: "server_error",
}

logger = logging.getLogger(__name__)


def reply_to(error: Exception, request: HttpRequest, names: Names | None) -> Response:
    match error:
        case BadInput():
            return _invalid([*(located(fault, names) for fault in error.faults), *_how_to_answer(error)])
        case ValidationError():
            return _invalid(list(_flattened(error.detail, ())))
        case APIException():
            headers = {"WWW-Authenticate": "Bearer"} if error.status_code == 401 else {}
            headers |= {"Retry-After": str(error.wait)} if isinstance(error, limits.TooMany) else {}
            return Response(_body(error.status_code, str(error.detail)), error.status_code, headers=headers)
        case Refused():
            return Response(_body(error.status, str(error)), error.status)
        case Http404():
            return Response(_body(404, gettext("There is no such thing, or it is not yours to see.")), 404)
        case django.TooManyFilesSent() | django.TooManyFieldsSent() | django.RequestDataTooBig():
            return Response(_body(413, gettext("The request has too many parts, or too large a part.")), 413)
    logger.error("%s %s failed", request.method, request.path, exc_info=error)
    got_request_exception.send(sender=None, request=request)
    return Response(_body(500, gettext("Something went wrong. The server’s log says more.")), 500)


@csrf_exempt
def no_such_address(request: HttpRequest) -> JsonResponse:
    message = gettext("The API has no such address. Mind the slash at the end, which only files lack.")
    return JsonResponse(_body(404, message), status=404)


def located(fault: Fault, names: Names | None = None) -> dict[str, Any]:
    return _fault(say(fault.message, names), fault.source, fault.row, fault.column)


def _how_to_answer(error: BadInput) -> Iterator[dict[str, Any]]:
    for question in (each for each in error.questions.readings if each.is_open):
        message = gettext("{question} Answer under “{key}” with one of: {options}.")
        options = ", ".join(f"{each.id} ({each.description})" for each in question.options)
        yield _fault(
            message.format(question=question.text, key=question.key, options=options), "", None, "meanings"
        )


def _flattened(detail: Any, path: tuple[str | int, ...]) -> Iterator[dict[str, Any]]:
    """`rows`, 3, `name` is the field `name` in row 4 of `rows`: rows count from 1, as they do in files."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flattened(inner, path if key == api_settings.NON_FIELD_ERRORS_KEY else (*path, key))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flattened(inner, path)
    else:
        at, row = next(((n, key + 1) for n, key in enumerate(path) if isinstance(key, int)), (0, None))
        origin, field = (".".join(k for k in part if isinstance(k, str)) for part in (path[:at], path[at:]))
        yield _fault(str(detail), origin, row, field)


def _fault(message: str, origin: str, row: int | None, field: str) -> dict[str, Any]:
    return {
        "message": _sound(message),
        "origin": _sound(origin) or None,
        "row": row,
        "field": _sound(field) or None,
    }


def _invalid(faults: Sequence[dict[str, Any]]) -> Response:
    message = ngettext("The input has a fault.", "The input has several faults.", len(faults))
    return Response(_body(400, message, faults[: limits.FAULTS]), 400)


def _body(status: int, message: str, faults: Sequence[dict[str, Any]] = ()) -> dict[str, Any]:
    return {"code": CODES[status], "message": _sound(message), "faults": list(faults)}


def _sound(text: str) -> str:
    """JSON can spell half of a surrogate pair, which a reply could not repeat."""
    return text.encode(errors="replace").decode()
