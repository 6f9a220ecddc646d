"""What staff look at in a distribution."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from statistics import mean

from apps.engine.report.blocks import Bar, Bars, Block, Figure, Histogram, Listing, Marked, Section
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.report.listings import load_tone, loads, statement, teaching, teams
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.teaching.solver.rules.terms import Unasked
from apps.text import Sayable, _, some_of


def headline(problem: Problem, plan: Plan) -> Sequence[Figure]:
    schedules = plan.schedules.values()
    needed = sum(part.sections for part in problem.parts.values())
    staffed = sum(min(plan.staffed(part), part.sections) for part in problem.parts.values())
    satisfactions = [each.satisfaction for each in schedules if each.satisfaction is not None]
    deviations = [each.deviation for each in schedules if not each.professor.part_time]
    pairs = [each.professor.wished_for(course) for each in schedules for course in each.courses]
    return (
        Figure(
            _("Sections with a professor"),
            some_of(staffed, needed),
            tone="" if staffed == needed else "bad",
        ),
        Figure(
            _("Courses given as asked"),
            some_of(sum(pairs), len(pairs)),
            _("Pairs of a professor and a course"),
        ),
        Figure(
            _("Mean satisfaction"),
            mean(satisfactions) if satisfactions else None,
            _("The lowest is {lowest}", lowest=min(satisfactions)) if satisfactions else None,
        ),
        Figure(
            _("Credits off the expectation"),
            Fraction(sum(deviations), len(deviations) or 1),
            _("On average, and {most} at most", most=max(deviations, default=0)),
        ),
    )


def sections(problem: Problem, plan: Plan) -> Sequence[Section]:
    return (
        Section("grid", _("Who teaches what"), (teaching(problem, plan),)),
        Section("loads", _("Loads"), (_load_bars(plan), loads(problem, plan))),
        Section("satisfaction", _("Satisfaction"), _satisfaction(plan)),
        Section("teams", _("Course teams"), (teams(problem, plan),)),
        Section("statement", _("Year-end statement"), statement(problem, plan)),
    )


def _load_bars(plan: Plan) -> Bars:
    bars = [
        Bar(
            professor.ref,
            float(schedule.credits),
            float(professor.expected),
            load_tone(schedule),
            _("part-time") if professor.part_time else None,
        )
        for professor, schedule in plan.schedules.items()
    ]
    return Bars(
        title=_("Credits against expectation"),
        note=_("The mark on each bar is what was expected."),
        bars=bars,
    )


def _satisfaction(plan: Plan) -> Sequence[Block]:
    busy = sorted(
        (each for each in plan.schedules.values() if each.credits), key=lambda each: each.satisfaction or 0
    )

    def row(schedule: Schedule) -> tuple[Sayable | Marked, ...]:
        professor, satisfaction = schedule.professor, schedule.satisfaction or 0
        own = sum(professor.own_rating(part) * part.credits * n for part, n in schedule.sections.items())
        unasked = tuple(course.ref for course in Unasked().counted(schedule))
        return (
            professor.ref,
            Marked(satisfaction, "warning" if satisfaction < 0 else ""),
            Fraction(own, schedule.credits),
            unasked,
        )

    spread = Histogram(
        title=_("How satisfaction is spread"),
        note=_("Satisfaction is the mean rating of a professor’s sections, weighted by credits."),
        groups=[(_("Professors"), [float(each.satisfaction or 0) for each in busy])],
        x_label=_("Satisfaction"),
        y_label=_("Professors"),
    )
    listing = Listing(
        title=_("Each professor, the least satisfied first"),
        columns=(
            _("Professor"),
            _("Satisfaction"),
            _("By their own ratings alone"),
            _("Courses given unasked"),
        ),
        rows=[row(schedule) for schedule in busy],
    )
    return spread, listing
