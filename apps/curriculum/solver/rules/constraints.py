"""The hard rules."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar

from apps.curriculum.solver.explain import requirements
from apps.curriculum.solver.inputs.problem import Link, Problem, course_ref
from apps.curriculum.solver.rules.limits import TermLimit, teaching_limits, term_limits, term_name
from apps.curriculum.solver.rules.plan import Plan
from apps.engine.conflicts import Remedy, Requirement, Unpin
from apps.engine.rule_types import EligibilityRule
from apps.engine.rules import Finding, Rule
from apps.text import Text, _, ngettext

if TYPE_CHECKING:
    from apps.curriculum.solver.rules.model import Model

CurriculumRule = Rule[Problem, Plan, "Model"]


def _broken(requirement: Requirement, state: Text) -> Finding:
    return Finding(_("{rule} {state}", rule=requirement.message, state=state))


class OneTerm(CurriculumRule):
    """Each course is in one term of the degree, the same for all its curricula."""

    key = "one_term"
    label = _("One term for each course")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for course in problem.courses:
            model.cp.add_exactly_one(model.places[course].values())

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        times = Counter(course for course, _term in plan.rows)
        for course in problem.courses.values():
            if not times[course.id]:
                yield Finding(_("{course} is in no term.", course=course.ref))
            elif times[course.id] > 1:
                yield Finding(_("{course} is in more than one term.", course=course.ref))
            elif course.id not in plan.term:
                yield Finding(_("{course} comes after the last term of the degree.", course=course.ref))


class LinkRule(CurriculumRule):
    """Keeps the links of one kind, which is the rule's key."""

    in_heuristics = True

    def links(self, problem: Problem) -> Iterator[Link]:
        return (link for link in problem.links if link.kind == self.key)

    def encode(self, problem: Problem, model: Model) -> None:
        for link in self.links(problem):
            apart = model.term[link.course] - model.term[link.other]
            requirement = partial(requirements.of_link, problem, link)
            model.require(apart >= link.least, requirement)
            if link.most is not None:
                model.require(apart <= link.most, requirement)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for link in self.links(problem):
            term, other = plan.term.get(link.course), plan.term.get(link.other)
            if term and other and not link.allows(other, term):
                terms = (other, term) if link.kind == "gaps" else (term, other)
                state = _("They are in terms {terms}.", terms=terms)
                if term == other:
                    state = _("Both are in term {term}.", term=term)
                yield _broken(requirements.of_link(problem, link), state)


class Prerequisites(LinkRule):
    """A prerequisite is in an earlier term."""

    key = "prerequisites"
    label = _("Prerequisites come first")


class Corequisites(LinkRule):
    """A corequisite is in the same term or an earlier one."""

    key = "corequisites"
    label = _("Corequisites come no later")


class StrictCorequisites(LinkRule):
    key = "strict_corequisites"
    label = _("Strict corequisites share a term")


class Gaps(LinkRule):
    """Two courses are at most so many terms apart, in either order."""

    key = "gaps"
    label = _("Courses stay close enough")


class OneOfSeveral(CurriculumRule):
    """Of a group of alternative prerequisites, at least one is in an earlier term."""

    key = "one_of"
    label = _("One of the alternative prerequisites comes first")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for group in problem.one_of:
            taken = {option: model.cp.new_bool_var("") for option in group.options}
            for option, before in taken.items():
                model.cp.add(model.term[option] < model.term[group.course]).only_enforce_if(before)
            model.require(model.sum(taken.values()) >= 1, partial(requirements.of_group, group))

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for group in problem.one_of:
            term = plan.term.get(group.course)
            if term and all(plan.term.get(option, 0) >= term for option in group.options):
                yield _broken(requirements.of_group(group), _("None comes before term {term}.", term=term))


class TermRule(EligibilityRule[Problem, str, int]):
    """Keeps single courses within some terms, for a reason that staff can lift."""

    @abstractmethod
    def requirements(self, problem: Problem, course: str, term: int) -> Iterator[Requirement]: ...

    def objection(self, problem: Problem, course: str, term: int) -> Text | None:
        for requirement in self.requirements(problem, course, term):
            return _broken(requirement, _("It is in term {term}.", term=term)).message
        return None


class FixedTerms(TermRule):
    key = "fixed_terms"
    label = _("Fixed terms")

    def requirements(self, problem: Problem, course: str, term: int) -> Iterator[Requirement]:
        if (fixed := problem.courses[course].fixed_term) and term != fixed:
            message = _("{course} is fixed in term {term}.", course=course_ref(course), term=fixed)
            remedy = _("Let {course} leave term {term}.", course=course_ref(course), term=fixed)
            yield requirements.of_cell(self.key, message, remedy, course, fixed_term=None)


class TermRanges(TermRule):
    key = "term_ranges"
    label = _("Earliest and latest terms")

    def requirements(self, problem: Problem, course: str, term: int) -> Iterator[Requirement]:
        if (first := problem.courses[course].earliest) and term < first:
            message = _("{course} must not come before term {term}.", course=course_ref(course), term=first)
            remedy = _("Let {course} come before term {term}.", course=course_ref(course), term=first)
            yield requirements.of_cell(self.key, message, remedy, course, earliest=None)
        if (last := problem.courses[course].latest) and term > last:
            message = _("{course} must not come after term {term}.", course=course_ref(course), term=last)
            remedy = _("Let {course} come after term {term}.", course=course_ref(course), term=last)
            yield requirements.of_cell(self.key, message, remedy, course, latest=None)


class Offered(TermRule):
    key = "offered"
    label = _("Courses run when they are offered")

    def requirements(self, problem: Problem, course: str, term: int) -> Iterator[Requirement]:
        if (offered := problem.courses[course].offered) and problem.season(term) not in offered:
            message = ngettext(
                "{course} is offered only in term {terms} of the year.",
                "{course} is offered only in terms {terms} of the year.",
                len(offered),
                course=course_ref(course),
                terms=tuple(sorted(offered)),
            )
            remedy = _("Offer {course} in every term of the year.", course=course_ref(course))
            yield requirements.of_cell(self.key, message, remedy, course, offered=())


class Pins(TermRule):
    key = "pins"
    label = _("Pinned courses stay")

    def requirements(self, problem: Problem, course: str, term: int) -> Iterator[Requirement]:
        for pinned in problem.pinned_terms.get(course, ()):
            if term != pinned:
                message = _("{course} is pinned in term {term}.", course=course_ref(course), term=pinned)
                remedy = Remedy(_("Unpin {course}.", course=course_ref(course)), (Unpin((course, pinned)),))
                yield Requirement(self.key, message, (remedy,))


class LoadRule(CurriculumRule):
    """Every term of every curriculum lies between the fewest and the most."""

    in_heuristics = True
    on_credits: ClassVar[bool]

    def encode(self, problem: Problem, model: Model) -> None:
        loads, unit = (model.credits, model.unit) if self.on_credits else (model.counts, 1)
        every = [load for by_term in loads.values() for load in by_term.values()]
        for limit in self._limits(problem):
            model.limit(every, limit, unit=unit, upper=limit.upper)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        loads = plan.credits if self.on_credits else plan.counts
        for limit, curriculum, term in product(self._limits(problem), problem.curricula, problem.terms):
            if limit.excess(load := loads[curriculum.name][term]) > 0:
                state = _("{term} has {load}.", term=term_name(curriculum, term), load=load)
                yield _broken(limit.requirement, state)

    def _limits(self, problem: Problem) -> list[TermLimit]:
        return [limit for limit in term_limits(problem) if limit.on_credits == self.on_credits]


class CreditLimits(LoadRule):
    key = "credits"
    label = _("Credits in a term")
    on_credits = True


class CourseLimits(LoadRule):
    key = "courses"
    label = _("Courses in a term")
    on_credits = False


class TeachingLimits(CurriculumRule):
    """All years run at once, so a lecturer's courses add up by term of the year."""

    key = "teaching"
    label = _("Lecturers’ greatest loads")
    in_heuristics = True

    def encode(self, problem: Problem, model: Model) -> None:
        for limit in teaching_limits(problem):
            model.limit(model.teaching(limit.lecturer), limit, unit=model.unit, upper=True)

    def findings(self, problem: Problem, plan: Plan) -> Iterator[Finding]:
        for limit in teaching_limits(problem):
            for season, credits in plan.teaching[limit.lecturer.id].items():
                if credits > limit.amount:
                    courses = tuple(
                        course_ref(course)
                        for course in limit.lecturer.courses
                        if course in plan.term and problem.season(plan.term[course]) == season
                    )
                    state = ngettext(
                        "In term {term} of the year, {courses} makes {load}.",
                        "In term {term} of the year, {courses} make {load}.",
                        len(courses),
                        term=season,
                        courses=courses,
                        load=credits,
                    )
                    yield _broken(limit.requirement, state)


RULES: Sequence[Rule[Problem, Any, Any]] = (
    OneTerm(),
    Prerequisites(),
    OneOfSeveral(),
    Corequisites(),
    StrictCorequisites(),
    FixedTerms(),
    TermRanges(),
    Offered(),
    CreditLimits(),
    CourseLimits(),
    Gaps(),
    TeachingLimits(),
    Pins(),
)
