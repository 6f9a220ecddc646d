"""One value of one column, and the names by which messages call things."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from apps.text import Ref, Text, _


@dataclass(frozen=True, slots=True)
class Trait:
    column: str
    value: str
    """Empty for the pupils who have any value in the column."""
    synonyms: frozenset[str] = field(default=frozenset(), compare=False)
    """The column's other words for the value, such as `x` beside `yes`."""

    @property
    def label(self) -> Text:
        if not self.column:
            return _("Class size")
        if not self.value:
            return _("{column}: filled in", column=self.column)
        return _("{column}: {value}", column=self.column, value=self.value)


EVERYONE = Trait("", "")
"""Class size, as the category that every pupil belongs to."""


def pupil_ref(pupil: str) -> Ref:
    return Ref("students", pupil)


def class_ref(class_id: str) -> Ref:
    return Ref("classes", class_id)


def pupil_refs(pupils: Iterable[str]) -> tuple[Ref, ...]:
    return tuple(map(pupil_ref, pupils))


def class_refs(classes: Iterable[str]) -> tuple[Ref, ...]:
    return tuple(map(class_ref, classes))
