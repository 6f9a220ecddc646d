"""A child's priority, which multiplies their points."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from apps.sheets.values.cells import Number, YesNo, is_yes_or_no

YES = Decimal(2)


@dataclass(frozen=True)
class Priority(Number):
    """A number, or yes or no."""

    minimum: int | Decimal = 1
    maximum: int | Decimal = 100
    places: int = 1

    def read(self, text: str, mark: str) -> Decimal | None:
        if text == "1" or not is_yes_or_no(text):
            return Decimal(super().read(text, mark))
        return YES if YesNo().parse(text) else None
