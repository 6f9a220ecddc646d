from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2s
from typing import Any

from django import forms
from django.http import QueryDict

from apps.edits.authors import place
from apps.edits.forms import AutosaveForm
from apps.sheets.values.spelling import folded
from apps.teaching.models import Preference, Source
from apps.teaching.ratings import ClassType, Offer, RatingSheet, Ruling, Target, signed
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.tables import PREFERENCES
from apps.text import Sayable, _
from apps.ui.forms import CellField

MOST_REQUIRED = 5
"""The most sections that the list offers to require. The table of requirements takes any number."""
MOST_IN_VIEW = 8
"""Of a longer list, the other courses are folded away."""


def field_name(target: Target, prefix: str = "rate") -> str:
    """The same for one target whatever else changes while a page is open."""
    return f"{prefix}-{blake2s(repr(tuple(target)).encode(), digest_size=8).hexdigest()}"


@dataclass(frozen=True)
class Entry:
    """One line to fill in."""

    label: Sayable
    rate: forms.BoundField
    ruling: forms.BoundField | None
    own: Sayable
    """On the department's sheet: the professor's own rating."""

    @property
    def filled(self) -> bool:
        return any(field is not None and field.value() for field in (self.rate, self.ruling))

    @property
    def is_faulty(self) -> bool:
        return any(field is not None and field.errors for field in (self.rate, self.ruling))


@dataclass(frozen=True)
class ClassEntry:
    of: ClassType
    entry: Entry
    result: Exact

    @property
    def shown(self) -> Sayable:
        return signed(self.result)

    @property
    def tone(self) -> str:
        return "good" if self.result > 0 else "bad" if self.result < 0 else "quiet"


@dataclass(frozen=True)
class CourseEntry:
    offer: Offer
    entry: Entry
    classes: Sequence[ClassEntry]

    @property
    def opened(self) -> bool:
        return any(each.entry.filled for each in self.classes)

    @property
    def is_faulty(self) -> bool:
        return any(each.is_faulty for each in (self.entry, *(part.entry for part in self.classes)))

    @property
    def claim_to_view(self) -> tuple[bool, bool, bool]:
        """Faults come first, then what is filled in, then what they taught last year."""
        return self.is_faulty, self.entry.filled or self.opened, bool(self.offer.last_year)

    @property
    def words(self) -> str:
        """What a search finds it by. Browsers take accents off, but do not read `ø` as `o`."""
        course = self.offer.course
        text = " ".join((course.code, course.name, course.area, course.campus))
        return text if text.isascii() else f"{text} {folded(text)}"

    @property
    def last_year(self) -> Sayable:
        taught = self.offer.last_year.items()
        return tuple(_("{sections} × {type}", sections=count, type=type) for type, count in taught)


class RatingsForm(AutosaveForm):
    """A whole sheet."""

    def __init__(self, data: QueryDict | None, *, sheet: RatingSheet) -> None:
        self.sheet = sheet
        saved = {field_name(target): str(rate) for target, rate in sheet.rates.items()}
        saved |= {field_name(target, "rule"): _choice(ruling) for target, ruling in sheet.rulings.items()}
        super().__init__(data, about=sheet.professor, initial=saved)
        self._courses = {offer.target.course: offer.course.pk for offer in sheet.offers}
        self._rated = {field_name(target): target for target in sheet.targets}
        ruled = sheet.course_targets if sheet.source == Source.DEPARTMENT else ()
        self._ruled = {field_name(target, "rule"): target for target in ruled}
        for name in self._rated:
            self.fields[name] = CellField(PREFERENCES.column("rate").cell, None, required=False)
        for name, target in self._ruled.items():
            self.fields[name] = forms.ChoiceField(choices=_choices(sheet.rulings.get(target)), required=False)

    @property
    def rates(self) -> dict[Target, int | None]:
        return {self._rated[name]: value for name, value in self.changes.items() if name in self._rated}

    @property
    def rulings(self) -> dict[Target, Ruling | None]:
        return {
            self._ruled[name]: _ruling(text) for name, text in self.changes.items() if name in self._ruled
        }

    def place_of(self, name: str) -> str:
        if (target := self._rated.get(name)) is None:
            return super().place_of(name)
        key = target.semester, target.campus, self._courses.get(target.course), target.type
        return place(Preference, self.sheet.professor.pk, self.sheet.source.value, *key, "rate")

    def layout(self, own: Mapping[Target, int], results: Mapping[Target, Exact]) -> dict[str, Any]:
        """The fields in the page's order, with what stands beside them."""

        def entry(target: Target, label: Sayable) -> Entry:
            rule = field_name(target, "rule")
            beside = signed(own[target]) if target in own else None
            return Entry(label, self[field_name(target)], self[rule] if rule in self.fields else None, beside)

        def course(offer: Offer) -> CourseEntry:
            classes = [
                ClassEntry(each, entry(each.target, each.target.type), results[each.target])
                for each in offer.classes
            ]
            return CourseEntry(offer, entry(offer.target, offer.target.label), classes)

        general = [(title, [entry(t, t.label) for t in targets]) for title, targets in self.sheet.general]
        courses = [course(offer) for offer in self.sheet.offers]
        return {"general": general, "courses": courses, **_folded_away(courses)}


def _folded_away(courses: Sequence[CourseEntry]) -> dict[str, Sequence[CourseEntry]]:
    """The courses that are `in_view` and the `others`, both in the sheet's order."""
    first = sorted(courses, key=lambda each: each.claim_to_view, reverse=True)
    shown = {each.offer.target for at, each in enumerate(first) if at < MOST_IN_VIEW or each.is_faulty}
    return {
        "in_view": [each for each in courses if each.offer.target in shown],
        "others": [each for each in courses if each.offer.target not in shown],
    }


def _choice(ruling: Ruling) -> str:
    return f"{ruling.rule}-{ruling.sections}"


def _ruling(choice: str) -> Ruling | None:
    rule, _dash, sections = choice.partition("-")
    return Ruling(rule, int(sections)) if choice else None


def _choices(present: Ruling | None) -> list[tuple[str, str]]:
    labels = {Ruling("forbid"): _("Must not teach"), Ruling("require"): _("Must teach")}
    for count in sorted({*range(2, MOST_REQUIRED + 1), present.sections if present else 1} - {1}):
        labels[Ruling("require", count)] = _("Must teach {count} or more", count=count)
    return [("", str(_("No rule"))), *((_choice(ruling), str(label)) for ruling, label in labels.items())]
