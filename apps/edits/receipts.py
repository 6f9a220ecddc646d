"""Carries a request out once, however often it is sent. A repeat gets the first one's answer."""

from __future__ import annotations

import base64
import hashlib
import hmac
import json
import time
import zlib
from dataclasses import asdict, dataclass
from typing import Any

from cryptography.fernet import Fernet
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.datastructures import MultiValueDict

from apps.edits.models import Receipt

PATIENCE = 60
"""The seconds for which a repeat waits for the first request's answer."""
_PAUSE = 0.05


class KeyReused(Exception):
    """The key came with another request before."""


class Unanswered(Exception):
    """The first request is still being worked on, or its server stopped before it could answer."""


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict[str, str]
    cookies: list[str]
    content: str
    """Its bytes, each as one character."""
    session: str
    """The cookie of the browser's session, as it was sent with the first request."""
    at: float

    def again(self) -> HttpResponse:
        response = HttpResponse(self.content.encode("latin-1"), status=self.status, headers=self.headers)
        for cookie in self.cookies:
            response.cookies.load(cookie)
        return response


class Submission:
    """One request under one key. The key is never stored, so a backup holds no answer that can be read."""

    def __init__(self, key: str, *content: Any) -> None:
        self._key = key.encode(errors="replace")
        self._id = self._derived("receipt").hex()
        self._digest = self._derived(json.dumps(list(map(_plain, content)), sort_keys=True)).hex()
        self._cipher = Fernet(base64.urlsafe_b64encode(self._derived("answer")))
        self._mine = Receipt.objects.filter(key=self._id, digest=self._digest)

    def claim(self) -> Answer | None:
        """Gives the first request's answer, or None if this is the first. The caller then has to `settle` it.

        Raises `KeyReused` and `Unanswered`.
        """
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            receipt, is_first = Receipt.objects.get_or_create({"digest": self._digest}, key=self._id)
            if is_first:
                return None
            if receipt.digest != self._digest:
                raise KeyReused
            if receipt.answer is not None:
                return Answer(**json.loads(zlib.decompress(self._cipher.decrypt(bytes(receipt.answer)))))
            time.sleep(_PAUSE)
        raise Unanswered

    def supersede(self) -> None:
        """Forgets another request that had this key."""
        Receipt.objects.filter(key=self._id).exclude(digest=self._digest).delete()

    def settle(self, response: HttpResponse, session: str = "") -> None:
        """Keeps the answer. A request that was refused may be tried again."""
        if response.status_code >= 400:
            self._mine.delete()
            return
        cookies = [cookie.OutputString() for cookie in response.cookies.values()]
        content = response.content.decode("latin-1")
        answer = Answer(response.status_code, dict(response.headers), cookies, content, session, time.time())
        self._mine.update(answer=self._cipher.encrypt(zlib.compress(json.dumps(asdict(answer)).encode())))

    def _derived(self, purpose: str) -> bytes:
        return hmac.digest(self._key, purpose.encode(), "sha256")


def _plain(value: Any) -> Any:
    """A form's fields and files as JSON values."""
    if isinstance(value, MultiValueDict):
        return {name: list(map(_plain, values)) for name, values in value.lists()}
    if isinstance(value, UploadedFile):
        digest = hashlib.sha256()
        for chunk in value.chunks():
            digest.update(chunk)
        value.seek(0)
        return [value.name, digest.hexdigest()]
    return value
