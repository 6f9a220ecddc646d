"""The rules that say who may go where, whatever else the plan holds."""

from __future__ import annotations

from apps.engine.rule_types import EligibilityRule
from apps.holiday.solver.inputs.ages import AgeFit, age_fit, grades_in_words, within
from apps.holiday.solver.inputs.problem import Child, Occurrence, Problem
from apps.text import Text, _


class Wished(EligibilityRule[Problem, Child, Occurrence]):
    key = "wished"
    label = _("Children get only what they wished for")

    def objection(self, problem: Problem, child: Child, occurrence: Occurrence) -> Text | None:
        if occurrence in child.wishes:
            return None
        return _("{child} did not wish for {occurrence}.", child=child.ref, occurrence=occurrence.ref)


class Cancelled(EligibilityRule[Problem, Child, Occurrence]):
    key = "cancelled"
    label = _("Nobody is in a cancelled occurrence")

    def objection(self, problem: Problem, child: Child, occurrence: Occurrence) -> Text | None:
        if not occurrence.cancelled:
            return None
        return _(
            "{occurrence} is cancelled, so {child} cannot go.", child=child.ref, occurrence=occurrence.ref
        )


class Lifetime(EligibilityRule[Problem, Child, Occurrence]):
    key = "lifetime"
    label = _("Once-in-a-lifetime activities are not repeated")

    def objection(self, problem: Problem, child: Child, occurrence: Occurrence) -> Text | None:
        if not (occurrence.activity.lifetime and occurrence.activity.id in child.done):
            return None
        return _(
            "{occurrence} is given once in a lifetime, and {child} has done it before.",
            child=child.ref,
            occurrence=occurrence.ref,
        )


class Age(EligibilityRule[Problem, Child, Occurrence]):
    key = "age"
    label = _("Children are of the right age")

    def objection(self, problem: Problem, child: Child, occurrence: Occurrence) -> Text | None:
        activity, who = occurrence.activity, {"child": child.ref, "occurrence": occurrence.ref}
        match _age_fit(problem, child, occurrence):
            case None:
                return _("{occurrence} has an age limit, and the age of {child} is not known.", **who)
            case AgeFit.TOO_YOUNG:
                return _(
                    "{child} is too young for {occurrence}, which is from age {age}.",
                    age=activity.min_age,
                    **who,
                )
            case AgeFit.TOO_OLD:
                return _(
                    "{child} is too old for {occurrence}, which is up to age {age}.",
                    age=activity.max_age,
                    **who,
                )
        if not activity.min_grade and activity.max_grade is None:
            return None
        if child.grade is None:
            return _("{occurrence} is for certain school grades, and that of {child} is not known.", **who)
        if within(child.grade, activity.min_grade, activity.max_grade) is AgeFit.FITS:
            return None
        grades = grades_in_words(activity.min_grade, activity.max_grade)
        return _(
            "{child} is in grade {grade}, which {occurrence} does not take. {grades}.",
            grade=child.grade,
            grades=grades,
            **who,
        )


def _age_fit(problem: Problem, child: Child, occurrence: Occurrence) -> AgeFit | None:
    """None where it depends on an age that is not known."""
    least, most, settings = occurrence.activity.min_age, occurrence.activity.max_age, problem.settings
    if not least and most is None:
        return AgeFit.FITS
    if child.birthdate is None:
        return None if child.age is None else within(child.age, least, most)
    return age_fit(
        child.birthdate,
        occurrence.begin,
        least,
        most,
        by_birth_year=settings.age_by_birth_year,
        tolerance_months=settings.age_tolerance,
    )
