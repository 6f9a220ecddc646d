"""How much one request may hold and how often one may come, and the refusals past that."""

from __future__ import annotations

import json
from collections.abc import Mapping
from time import time
from typing import IO, Any

from django.conf import settings
from django.core.cache import cache
from django.utils.translation import gettext
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser

from apps.accounts.models import Membership
from apps.sheets.formats.limits import MEGABYTE, UNPACKED_BYTES

JSON_BYTES = 20 * MEGABYTE
UPLOAD_BYTES = UNPACKED_BYTES
ROWS = 100_000
"""In one list of a request."""
PAGE = 100
LARGEST_PAGE = 1_000
FAULTS = 200
"""In one reply. A list is read no further once it has so many."""
OPEN_RUNS = 10
"""Waiting or running in one organisation."""

_WINDOW = 60


class TooLarge(APIException):
    status_code = 413


class TooMany(APIException):
    status_code = 429

    def __init__(self, message: str, *, wait: int) -> None:
        super().__init__(message)
        self.wait = wait


def count_request(membership: Membership) -> None:
    """Counts by member, so that more tokens do not mean more requests."""
    window, elapsed = divmod(int(time()), _WINDOW)
    key = f"api-requests:{membership.pk}:{membership.user.created_at.timestamp()}:{window}"
    cache.add(key, 0, 2 * _WINDOW)
    if cache.incr(key) > settings.API_RATE:
        message = gettext("This is past the limit of {limit} requests a minute.")
        raise TooMany(message.format(limit=settings.API_RATE), wait=_WINDOW - elapsed)


def check_length(declared: str, limit: int) -> None:
    """Refuses by the header alone. Django reads no further than it says."""
    if declared.isdecimal() and int(declared) > limit:
        message = gettext("The request is larger than the limit of {limit} MB.")
        raise TooLarge(message.format(limit=limit // MEGABYTE))


class JsonParser(BaseParser):
    """The framework's own is tied to the limit for forms, which a school's tables can pass."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            return json.loads(stream.read(JSON_BYTES))
        except (ValueError, RecursionError) as error:
            raise ParseError(gettext("The body is not JSON: {reason}").format(reason=error)) from error
