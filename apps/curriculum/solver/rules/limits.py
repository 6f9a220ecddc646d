"""The limits on what a term or a lecturer carries, in the coordinator's words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from apps.curriculum.solver.inputs.problem import Curriculum, Exact, Lecturer, Problem, decimal
from apps.engine.conflicts import EditRow, EditSetting, Remedy, Requirement
from apps.engine.units import exact
from apps.text import Text, _, ngettext


@dataclass(frozen=True)
class TermLimit:
    """One of the four settings that every term of every curriculum must respect."""

    setting: str
    amount: Exact

    @property
    def on_credits(self) -> bool:
        return self.setting.endswith("credits")

    @property
    def upper(self) -> bool:
        return self.setting.startswith("max")

    def excess(self, load: Exact) -> Exact:
        return load - self.amount if self.upper else self.amount - load

    @property
    def requirement(self) -> Requirement:
        limit = decimal(self.amount)
        messages = {
            "min_credits": _("A term needs at least {limit} credits.", limit=limit),
            "max_credits": _("A term may have at most {limit} credits.", limit=limit),
            "min_courses": ngettext(
                "A term needs at least {count} course.", "A term needs at least {count} courses.", int(limit)
            ),
            "max_courses": ngettext(
                "A term may have at most {count} course.",
                "A term may have at most {count} courses.",
                int(limit),
            ),
        }
        return Requirement("credits" if self.on_credits else "courses", messages[self.setting])

    def eased(self, by: Exact) -> Remedy:
        limit = decimal(self.amount + by if self.upper else self.amount - by)
        messages = {
            "min_credits": _("Lower the fewest credits in a term to {limit}.", limit=limit),
            "max_credits": _("Raise the most credits in a term to {limit}.", limit=limit),
            "min_courses": _("Lower the fewest courses in a term to {limit}.", limit=limit),
            "max_courses": _("Raise the most courses in a term to {limit}.", limit=limit),
        }
        value = limit if self.on_credits else int(limit)
        return Remedy(messages[self.setting], (EditSetting(self.setting, value),))


@dataclass(frozen=True)
class TeachingLimit:
    lecturer: Lecturer
    amount: Exact

    @property
    def requirement(self) -> Requirement:
        message = _(
            "{lecturer} may teach at most {limit} credits in a term of the year.",
            lecturer=self.lecturer.ref,
            limit=decimal(self.amount),
        )
        return Requirement("teaching", message)

    def eased(self, by: Exact) -> Remedy:
        limit = decimal(self.amount + by)
        return Remedy(
            _("Let {lecturer} teach {limit} credits at a time.", lecturer=self.lecturer.ref, limit=limit),
            (EditRow("lecturers", (self.lecturer.id,), {"max_term_credits": limit}),),
        )


def term_limits(problem: Problem) -> Iterator[TermLimit]:
    for name in ("min_credits", "max_credits", "min_courses", "max_courses"):
        if (amount := getattr(problem.settings, name)) is not None:
            yield TermLimit(name, exact(amount))


def teaching_limits(problem: Problem) -> Iterator[TeachingLimit]:
    return (TeachingLimit(each, each.most) for each in problem.lecturers if each.most is not None)


def term_name(curriculum: Curriculum, term: int) -> Text:
    """A term as the subject of a sentence."""
    if curriculum.name:
        return _("Term {term} of curriculum {name}", term=term, name=curriculum.name)
    return _("Term {term}", term=term)
