"""Remembers who changed each field last, so that the second to change it can be told."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from hashlib import blake2b
from typing import Any

from django.db import models

from apps.edits.models import LastEdit

_author: ContextVar[Any] = ContextVar("author", default=None)
_gathered: ContextVar[dict[str, str] | None] = ContextVar("gathered", default=None)


def place(of: models.Model | type[models.Model], *parts: object) -> str:
    """Names one field: of an object by its name, and of a model by the row's key and then its name."""
    row = (of.pk,) if isinstance(of, models.Model) else ()
    return hashed(of._meta.label, *row, *parts)


def hashed(*parts: object) -> str:
    return blake2b("\0".join(map(str, parts)).encode(errors="replace"), digest_size=16).hexdigest()


@contextmanager
def acting_as(user: Any) -> Iterator[None]:
    """Says who makes the changes within the block."""
    token = _author.set(user)
    try:
        yield
    finally:
        _author.reset(token)


def author() -> Any:
    """The user who makes the present changes, if there is one."""
    user = _author.get()
    return user if getattr(user, "pk", None) else None


def note(places: Iterable[str]) -> None:
    """Call it in the transaction that changes these fields."""
    gathered = _gathered.get()
    if gathered is None:
        _write(dict.fromkeys(places, ""))
    else:
        gathered.update({each: "" for each in places if each not in gathered})


@contextmanager
def noting(marks: Mapping[str, str]) -> Iterator[None]:
    """Notes these places with their marks, in one statement with all that the block notes."""
    gathered = dict(marks)
    token = _gathered.set(gathered)
    try:
        yield
    finally:
        _gathered.reset(token)
    _write(gathered)


def last_edits(places: Collection[str]) -> dict[str, LastEdit]:
    return LastEdit.objects.select_related("by").in_bulk(list(places))


def update(instance: models.Model, values: Mapping[str, Any]) -> list[str]:
    """Saves those of the values that differ, and no other field. Gives their names."""
    changed = [name for name, value in values.items() if getattr(instance, name) != value]
    for name in changed:
        setattr(instance, name, values[name])
    instance.save(update_fields=changed)
    note(place(instance, name) for name in changed)
    return changed


def _write(marks: Mapping[str, str]) -> None:
    by = getattr(author(), "pk", None)
    LastEdit.objects.bulk_create(
        [LastEdit(place=each, by_id=by, mark=mark) for each, mark in marks.items()],
        batch_size=5_000,
        update_conflicts=True,
        unique_fields=["place"],
        update_fields=["by", "mark", "at"],
    )
