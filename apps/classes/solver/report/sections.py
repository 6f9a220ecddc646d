"""What a director looks at, before a run and after it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from apps.classes.solver.inputs.cohorts import Cohort
from apps.classes.solver.inputs.groups import slots, teaching_groups
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.profiles import MOST_VALUES, Profile, profile
from apps.classes.solver.inputs.traits import Trait, class_ref, class_refs, pupil_refs
from apps.classes.solver.report.board import board, class_lists, cohort_title, span, spread
from apps.classes.solver.rules.plan import Placement
from apps.classes.solver.rules.terms import Alone, Cost, Friendless, Means, friendless, imbalance
from apps.engine.report.blocks import (
    Bar,
    Bars,
    Block,
    Figure,
    Figures,
    Lines,
    Listing,
    Marked,
    Section,
    Series,
)
from apps.text import Sayable, Text, _, some_of


def columns_used(problem: Problem) -> Iterator[Text]:
    goals = problem.goals
    if goals.balance:
        yield _("Spread evenly: {columns}.", columns=goals.balance)
    if goals.mean:
        yield _("Alike on average: {columns}.", columns=goals.mean)
    if not (goals.balance or goals.mean):
        yield _("Only the class sizes are evened out.")
    if left_out := _left_out(problem):
        yield left_out


def _left_out(problem: Problem) -> Text | None:
    return _("Left out: {columns}.", columns=problem.left_out) if problem.left_out else None


def headline(problem: Problem, plan: Placement) -> Iterator[Figure]:
    sizes = [len(plan.members[each]) for cohort in problem.cohorts for each in cohort.classes]
    yield Figure(_("Pupils in a class"), span(min(sizes, default=0), max(sizes, default=0)))
    even = [
        not any(cell.tone for cell in spread(each, cohort, plan).cells)
        for cohort in problem.cohorts
        for each in cohort.balanced
    ]
    yield Figure(
        _("Categories spread evenly"),
        some_of(sum(even), len(even)),
        _("Every class has its ideal count of them, rounded up or down."),
        "good" if all(even) else "",
    )
    floor = sum(cohort.floor for cohort in problem.cohorts)
    yield Figure(
        Cost.label, Cost().value(problem, plan), _("Whole pupils allow no less than {floor}.", floor=floor)
    )
    if any(pupil.friends for pupil in problem.pupils.values()):
        lonely = len(friendless(problem, plan))
        yield Figure(_("Without a friend"), lonely, tone="warning" if lonely else "good")
    for column in problem.goals.mean:
        yield Figure(
            _("Gap in {column}", column=column),
            max(gaps(problem, plan, column), default=0),
            _("Between the highest and the lowest class average."),
        )
    if problem.groups:
        yield Figure(_("Teaching groups"), len(teaching_groups(problem, plan)))
    guessed = (*problem.goals.balance, *(() if problem.settings.mean else problem.goals.mean))
    if guessed and not problem.settings.balance:
        note = _("{columns}, since none were chosen.", columns=guessed)
        yield Figure(_("Columns guessed"), len(guessed), note)


def gaps(problem: Problem, plan: Placement, column: str) -> Iterator[float]:
    for cohort in problem.cohorts:
        for marks in cohort.marks:
            if marks.column == column and (means := plan.means(marks, cohort).values()):
                yield float((max(means) - min(means)) * marks.step)


def sections(problem: Problem, plan: Placement, notes: Mapping[str, Any]) -> Iterator[Section]:
    yield Section("board", _("Board"), [board(problem, plan, cohort) for cohort in problem.cohorts])
    balance = [_balance(problem, plan, cohort) for cohort in problem.cohorts]
    yield Section("balance", _("Balance"), [_sizes(plan), *balance, *_unmet(problem, plan)])
    if problem.groups:
        yield Section("groups", _("Teaching groups"), list(_groups(problem, plan)))
    if scenarios := notes.get("scenarios"):
        yield Section("scenarios", _("Scenarios"), scenario_blocks(scenarios))
    if histories := notes.get("ants"):
        yield Section("ants", _("Ant colony"), list(map(_colony_chart, histories)))
    yield Section("lists", _("Class lists"), [class_lists(problem, plan)])


def _sizes(plan: Placement) -> Bars:
    bars = [Bar(class_ref(each), len(pupils)) for each, pupils in plan.members.items()]
    return Bars(title=_("Pupils in a class"), bars=bars)


def _balance(problem: Problem, plan: Placement, cohort: Cohort) -> Listing:
    rows: list[Sequence[Sayable | Marked]] = []
    for category in cohort.balanced:
        total = spread(category, cohort, plan)
        counts = plan.counts(category.members, cohort).values()
        tones = {cell.value: cell.tone for cell in total.cells if cell.tone}
        extremes = (Marked(count, tones.get(count, "")) for count in (min(counts), max(counts)))
        rows.append(
            (total.label, len(category.members), total.ideal, *extremes, imbalance(category, cohort, plan))
        )
    return Listing(
        title=cohort_title(problem, cohort),
        note=_("A category’s imbalance is how far a class is from the ideal on average, times its weight."),
        columns=(
            _("Category"),
            _("Pupils"),
            _("Ideal"),
            _("Fewest in a class"),
            _("Most in a class"),
            Cost.label,
        ),
        rows=rows,
    )


def _unmet(problem: Problem, plan: Placement) -> Iterator[Listing]:
    for term in (Friendless(), Alone(), Means()):
        if rows := [(finding.message,) for finding in term.findings(problem, plan)]:
            yield Listing(title=term.label, columns=(_("In this plan"),), rows=rows)


def _groups(problem: Problem, plan: Placement) -> Iterator[Listing]:
    groups = teaching_groups(problem, plan)
    yield Listing(
        title=_("What the timetable must allow"),
        note=_("Classes that share a group must have that subject at the same time, with a teacher a group."),
        columns=(_("Subject"), _("Classes in one slot"), _("Teachers at once")),
        rows=[
            (_subject([group.trait for group in slot.groups]), class_refs(slot.classes), len(slot.groups))
            for slot in slots(problem, groups)
        ],
    )
    yield Listing(
        title=_("The groups"),
        columns=(_("Category"), _("Size"), _("Drawn from"), _("Pupils")),
        rows=[
            (
                _("{trait}, grade {grade}", trait=group.trait.label, grade=group.grade)
                if group.grade
                else group.trait.label,
                group.size,
                tuple(
                    _("{place} ({count})", place=class_ref(c), count=len(p)) for c, p in group.pupils.items()
                ),
                pupil_refs(pupil for pupils in group.pupils.values() for pupil in pupils),
            )
            for group in groups
        ],
    )


def _subject(traits: Sequence[Trait]) -> Text:
    values = tuple(dict.fromkeys(trait.value for trait in traits))
    return _("{column}: {value}", column=traits[0].column, value=values)


def scenario_blocks(summary: Mapping[str, Any]) -> list[Block]:
    """Shows what `scenarios.summarise` gives."""
    figures = [
        Figure(_("Outcomes tried"), summary["count"]),
        Figure(Cost.label, span(summary["cost"]["min"], summary["cost"]["max"])),
    ]
    if summary["infeasible"]:
        figures.append(Figure(_("With no possible plan"), summary["infeasible"], tone="bad"))
    if summary["unknown"]:
        figures.append(Figure(_("With no plan in time"), summary["unknown"], tone="warning"))
    note = _("Each outcome decides every undecided cell by lot, and places the pupils afresh.")
    if not summary["groups_by_category"]:
        return [Figures(note=note, figures=figures)]
    figures.append(Figure(_("Teaching groups"), span(summary["groups"]["min"], summary["groups"]["max"])))
    needed = Listing(
        title=_("Groups needed"),
        columns=(_("Category"), _("At least"), _("At most")),
        rows=[
            (Trait(each["column"], each["value"]).label, each["min"], each["max"])
            for each in summary["groups_by_category"]
        ],
    )
    return [Figures(note=note, figures=figures), needed]


def _colony_chart(history: Mapping[str, Any]) -> Lines:
    points = [
        (iteration, cost) for iteration, cost in enumerate(history["costs"], start=1) if cost is not None
    ]
    best = accumulate(points, lambda so_far, point: (point[0], min(so_far[1], point[1])))
    return Lines(
        title=_("The colony for {places}", places=class_refs(history["classes"])),
        series=(Series(_("Best so far"), list(best)), Series(_("Best ant of the iteration"), points)),
        x_label=_("Iteration"),
        y_label=Cost.label,
    )


def overview(problem: Problem) -> list[Block]:
    cohorts = Listing(
        title=_("Pupils and seats"),
        columns=(_("Classes"), _("Pupils"), _("Seats"), _("Least possible imbalance")),
        rows=[
            (class_refs(each.classes), len(each.pupils), _seats(problem, each), each.floor)
            for each in problem.cohorts
        ],
    )
    goals = problem.goals
    uses = [(column, _("spread evenly")) for column in goals.balance]
    uses += [(column, _("alike on average")) for column in goals.mean]
    profiles = {
        column: profile(column, [p.entries[column] for p in problem.pupils.values()]) for column, _use in uses
    }
    columns = Listing(
        title=_("Columns that are evened out"),
        note=_left_out(problem),
        columns=(
            _("Column"),
            _("Aim"),
            _("Weight"),
            _("Values and their pupils"),
            _("Empty"),
            _("Undecided"),
        ),
        rows=[
            (
                name,
                use,
                goals.weight(name),
                values_of(profiles[name]),
                profiles[name].empty,
                profiles[name].undecided,
            )
            for name, use in uses
        ],
        empty=_("Only the class sizes are evened out."),
    )
    return [cohorts, columns]


def _seats(problem: Problem, cohort: Cohort) -> Sayable:
    seats = [problem.max_size(each) for each in cohort.classes]
    return _("no limit") if min(seats) >= len(problem.pupils) else sum(seats)


def values_of(column: Profile) -> Sayable:
    """A column's values with their counts, or their range where they are many."""
    values = list(column.counts)
    if len(values) > MOST_VALUES:
        return _(
            "{count} values, from {first} to {last}", count=len(values), first=values[0], last=values[-1]
        )
    return tuple(_("{value} ({count})", value=value, count=count) for value, count in column.counts.items())


def facts(problem: Problem, plan: Placement | None) -> dict[str, Any]:
    found: dict[str, Any] = {
        "balance": list(problem.goals.balance),
        "mean": list(problem.goals.mean),
        "left_out": list(problem.left_out),
        "floor": round(float(sum(cohort.floor for cohort in problem.cohorts)), 7),
    }
    if plan is None:
        return found
    found["sizes"] = {each: len(members) for each, members in plan.members.items()}
    if problem.groups:
        groups = teaching_groups(problem, plan)
        found["groups"] = [
            {
                "grade": each.grade,
                "column": each.trait.column,
                "value": each.trait.value,
                "students": each.pupils,
            }
            for each in groups
        ]
        found["slots"] = [
            {
                "column": slot.groups[0].trait.column,
                "values": list(dict.fromkeys(group.trait.value for group in slot.groups)),
                "classes": list(slot.classes),
                "teachers": len(slot.groups),
            }
            for slot in slots(problem, groups)
        ]
    return found
