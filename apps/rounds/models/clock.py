from __future__ import annotations

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django.db import models

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)

if TYPE_CHECKING:
    _DateTimeField = models.DateTimeField
else:

    class _DateTimeField(models.DateTimeField, Generic[_Set, _Get]):
        """Generic like its stub, so that a nullable `ClockField` is typed as one."""


class ClockField(_DateTimeField[_Set, _Get]):
    """A time on the clock where the round takes place: naive, so that no change of zone can move it."""

    def get_prep_value(self, value: Any) -> Any:
        return super().get_prep_value(value.replace(tzinfo=UTC) if isinstance(value, datetime) else value)

    def from_db_value(self, value: datetime | None, *_context: Any) -> datetime | None:
        return value and value.replace(tzinfo=None)
