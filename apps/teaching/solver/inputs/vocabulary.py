"""Which of the department's semesters or class types another spelling plainly means."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches

from apps.engine.plans import Rows
from apps.sheets.dataset import Dataset
from apps.sheets.values.semesters import semester_key
from apps.sheets.values.spelling import in_natural_order, singular
from apps.teaching.solver.inputs.derived import Values


def semesters_meant(word: str, known: Collection[str]) -> list[str]:
    """Each of the known spellings of that semester."""
    return [each for each in known if each and semester_key(each) == semester_key(word)]


class Vocabulary:
    """The semesters of a year's courses, and the class types of each."""

    def __init__(self, semesters: Iterable[str], class_types: Iterable[tuple[str, str]]) -> None:
        self.semesters = sorted(set(semesters) - {""}, key=in_natural_order)
        self.types = defaultdict[str, list[str]](list)
        for course, type in class_types:
            self.types[course].append(type)
        self._all_types = set().union(*self.types.values())

    @classmethod
    def of(cls, dataset: Dataset) -> Vocabulary:
        class_types = ((row["course"], row["type"]) for row in dataset["workload"])
        return cls((row["semester"] for row in dataset["courses"]), class_types)

    def type_of(self, course: str | None, word: str) -> str:
        """`Lectures` means `lecture`."""
        return _meant(word, self.types[course] if course else self._all_types, singular)

    def resolved(self, rating: Values) -> Values:
        semester = _meant(rating["semester"], self.semesters, semester_key)
        return {**rating, "semester": semester, "type": self.type_of(rating["course"], rating["type"])}

    def resolved_plan(self, rows: Rows) -> Rows:
        return frozenset(
            (professor, course, self.type_of(course, type), sections)
            for professor, course, type, sections in rows
        )


def _meant(word: str, known: Collection[str], key: Callable[[str], str]) -> str:
    """The word stays as it is unless just one of the known ones is like it."""
    if not word or word in known:
        return word
    alike = [each for each in known if key(each) == key(word)]
    return alike[0] if len(alike) == 1 else word


def misspelt(of_courses: Collection[str], of_professors: Collection[str]) -> dict[str, str]:
    """Each area that only courses or only professors name, with a like one that the other side names."""
    return {
        area: meant
        for own, others in ((of_courses, of_professors), (of_professors, of_courses))
        for area in sorted({*own} - {*others, ""})
        if (meant := most_like(area, others))
    }


def most_like(word: str, known: Collection[str]) -> str | None:
    """The known word that a slip of the hand may have turned into this one."""
    return next(iter(get_close_matches(word, sorted(known), n=1, cutoff=0.85)), None)
