"""The rules that say who may go where, whatever else the plan holds."""

from __future__ import annotations

from apps.engine.rule_types import EligibilityRule
from apps.holiday.solver.inputs.ages import AgeFit, age_fit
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
        activity, settings = occurrence.activity, problem.settings
        fit = age_fit(
            child.birthdate,
            occurrence.begin,
            activity.min_age,
            activity.max_age,
            by_birth_year=settings.age_by_birth_year,
            tolerance_months=settings.age_tolerance,
        )
        if fit is AgeFit.FITS:
            return None
        who = {"child": child.ref, "occurrence": occurrence.ref}
        if fit is AgeFit.TOO_YOUNG:
            return _(
                "{child} is too young for {occurrence}, which is from age {age}.", age=activity.min_age, **who
            )
        return _(
            "{child} is too old for {occurrence}, which is up to age {age}.", age=activity.max_age, **who
        )
