"""The hard rules of a placement."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from apps.classes.solver.explain import requirements
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.solver.rules.plan import Placement
from apps.engine.conflicts import Requirement
from apps.engine.rule_types import EligibilityRule, Limit, LimitRule
from apps.engine.rules import Finding, Rule
from apps.text import Text, _, ngettext

if TYPE_CHECKING:
    from apps.classes.solver.rules.model import ClassesModel

ClassesRule = Rule[Problem, Placement, "ClassesModel"]


class OneClass(ClassesRule):
    """Every pupil is in exactly one class, which takes their grade and section."""

    key = "one_class"
    label = _("Every pupil is in one class of their grade and section")
    in_heuristics = True

    def encode(self, problem: Problem, model: ClassesModel) -> None:
        for seats in model.seats.values():
            model.cp.add_exactly_one(seats.values())

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for pupil in problem.pupils:
            if pupil not in plan.class_of:
                yield Finding(_("{pupil} has no class.", pupil=pupil_ref(pupil)))
            elif not problem.takes(plan.class_of[pupil], pupil):
                yield Finding(
                    _(
                        "{pupil} is in {place}, which is for another grade or section.",
                        pupil=pupil_ref(pupil),
                        place=class_ref(plan.class_of[pupil]),
                    )
                )
        for pupil, place in plan.surplus:
            yield Finding(
                _(
                    "The place of {pupil} in {place} is one too many.",
                    pupil=pupil_ref(pupil),
                    place=class_ref(place),
                )
            )


class MaxSize(LimitRule[Problem, str, str]):
    key = "max_size"
    label = _("No class has more pupils than seats")
    in_heuristics = True

    def limits(self, problem: Problem) -> Mapping[str, Limit]:
        limits = {}
        for place in problem.classes:
            seats = problem.max_size(place)
            message = ngettext(
                "There is {count} seat in {place}.",
                "There are {count} seats in {place}.",
                seats,
                place=class_ref(place),
            )
            limits[place] = Limit(message, most=seats)
        return limits

    def counts(self, problem: Problem, pupil: str, place: str) -> Iterator[tuple[str, int]]:
        yield place, 1

    def describe(self, problem: Problem, group: str, total: int | Fraction) -> Text:
        return ngettext(
            "There is {count} pupil too many in {place}.",
            "There are {count} pupils too many in {place}.",
            int(total) - problem.max_size(group),
            place=class_ref(group),
        )


class EvenSizes(ClassesRule):
    """A class is within the slack of its cohort's largest, unless it is full."""

    key = "even_sizes"
    label = _("Classes are of like size")
    in_heuristics = True

    def limits_from(self, problem: Problem) -> Problem:
        return problem

    def uncounted(self, place: str) -> int:
        return 0

    def encode(self, problem: Problem, model: ClassesModel) -> None:
        school = self.limits_from(problem)
        slack = school.settings.size_slack
        for cohort in problem.cohorts:
            most = len(cohort.pupils) - min(map(self.uncounted, cohort.classes))
            largest = model.cp.new_int_var(0, most, "")
            for each in model.classes_of(cohort):
                size, least = model.sizes[each] - self.uncounted(each), model.cp.new_int_var(-slack, most, "")
                model.cp.add(size <= largest)
                model.cp.add_min_equality(least, [largest - slack, school.max_size(each)])
                model.require(size >= least, partial(requirements.even_sizes, school))

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        school = self.limits_from(problem)
        for cohort in problem.cohorts:
            sizes = {each: len(plan.members[each]) - self.uncounted(each) for each in cohort.classes}
            largest = max(sizes.values())
            for each, size in sizes.items():
                if (short := min(largest - school.settings.size_slack, school.max_size(each)) - size) > 0:
                    message = ngettext(
                        "There is only {count} pupil in {place}, while the largest class has {largest}.",
                        "There are only {count} pupils in {place}, while the largest class has {largest}.",
                        size,
                        place=class_ref(each),
                        largest=largest,
                    )
                    yield Finding(message, short)


class Together(ClassesRule):
    key = "together"
    label = _("Pupils who must be together are")
    in_heuristics = True

    def encode(self, problem: Problem, model: ClassesModel) -> None:
        for demand in problem.demanding(self.key):
            for each in model.sizes:
                same = model.count([demand.pupil], each) == model.count([str(demand.other)], each)
                model.require(same, partial(requirements.demanded, demand))

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for pupil, other in problem.pairs(self.key):
            if pupil in plan.class_of and other in plan.class_of and not plan.together(pupil, other):
                yield Finding(
                    _("{pupil} and {other} must be together.", pupil=pupil_ref(pupil), other=pupil_ref(other))
                )


class Apart(ClassesRule):
    key = "apart"
    label = _("Pupils who must be apart are")
    in_heuristics = True

    def encode(self, problem: Problem, model: ClassesModel) -> None:
        for demand in problem.demanding(self.key):
            for each in model.sizes:
                at_most_one = model.count([demand.pupil, str(demand.other)], each) <= 1
                model.require(at_most_one, partial(requirements.demanded, demand))

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for pupil, other in problem.pairs(self.key):
            if plan.together(pupil, other):
                yield Finding(
                    _("{pupil} and {other} must be apart.", pupil=pupil_ref(pupil), other=pupil_ref(other))
                )


class AllowedClasses(EligibilityRule[Problem, str, str]):
    """Pupils keep to the classes that the school's `in` and `not_in` rules leave them."""

    key = "allowed_classes"
    label = _("Pupils are in the classes allowed for them")

    def objection(self, problem: Problem, pupil: str, place: str) -> Text | None:
        for demand in problem.class_demands.get(pupil, ()):
            if not demand.allows(place):
                return _("{pupil} must not be in {place}.", pupil=pupil_ref(pupil), place=class_ref(place))
        return None

    def requirements(self, problem: Problem, pupil: str, place: str) -> Iterator[Requirement]:
        for demand in problem.class_demands[pupil]:
            if not demand.allows(place):
                yield requirements.demanded(demand)


class Caps(LimitRule[Problem, str, str]):
    """No class has more pupils of a category than its cap. A group is a cap's position with a class."""

    key = "caps"
    label = _("No class is over a limit for a category")
    in_heuristics = True

    def limits(self, problem: Problem) -> Mapping[tuple[int, str], Limit]:
        return {
            (position, place): Limit(requirements.capped(cap).message, most=cap.most)
            for position, cap in enumerate(problem.caps)
            for place in problem.classes
        }

    def counts(self, problem: Problem, pupil: str, place: str) -> Iterator[tuple[tuple[int, str], int]]:
        for position, cap in enumerate(problem.caps):
            if problem.has(pupil, cap.trait):
                yield (position, place), 1

    def describe(self, problem: Problem, group: tuple[int, str], total: int | Fraction) -> Text:
        position, place = group
        return ngettext(
            "There is {count} pupil with “{trait}” in {place}, and the limit is {most}.",
            "There are {count} pupils with “{trait}” in {place}, and the limit is {most}.",
            int(total),
            trait=problem.caps[position].trait.label,
            place=class_ref(place),
            most=problem.caps[position].most,
        )


class Pins(ClassesRule):
    key = "pins"
    label = _("Pinned pupils stay in their class")
    in_heuristics = True

    def encode(self, problem: Problem, model: ClassesModel) -> None:
        for pupil, place in sorted(problem.pins):
            model.require(model.count([pupil], place) == 1, partial(requirements.pinned, pupil, place))

    def findings(self, problem: Problem, plan: Placement) -> Iterator[Finding]:
        for pupil, place in sorted(problem.pins - plan.rows):
            yield Finding(requirements.pinned(pupil, place).message)


RULES: Sequence[Rule[Problem, Any, Any]] = (
    OneClass(),
    MaxSize(),
    EvenSizes(),
    Together(),
    Apart(),
    AllowedClasses(),
    Caps(),
    Pins(),
)
