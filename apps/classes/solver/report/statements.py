"""How good the classes are, as a head of school would say it to the teachers."""

from __future__ import annotations

from collections.abc import Iterator

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.solver.report.board import span, spread
from apps.classes.solver.report.sections import gaps
from apps.classes.solver.rules.plan import Placement
from apps.classes.solver.rules.terms import friendless
from apps.engine.report.blocks import Listing, Statement
from apps.text import _, ngettext, some_of

PLACED = _("Pupils with a class")


def statements(problem: Problem, plan: Placement) -> list[Statement]:
    found = [_sizes(plan), *_friends(problem, plan), *_largest_gap(problem, plan), *_averages(problem, plan)]
    placed = _placed(problem, plan)
    return [placed, *found][:4] if placed.behind or len(found) < 3 else found


def _placed(problem: Problem, plan: Placement) -> Statement:
    waiting = [(pupil_ref(each),) for each in problem.pupils if each not in plan.class_of]
    value = some_of(len(problem.pupils) - len(waiting), len(problem.pupils))
    if not waiting:
        return Statement(PLACED, _("Every pupil has a class."), value, "good")
    text = ngettext("{count} pupil has no class.", "{count} pupils have no class.", len(waiting))
    return Statement(PLACED, text, value, "bad", Listing(columns=(_("Pupil"),), rows=waiting))


def _sizes(plan: Placement) -> Statement:
    counts = [len(pupils) for pupils in plan.members.values()]
    most = max(counts, default=0)
    sizes = span(min(counts, default=0), most)
    rows = [
        (class_ref(each), len(pupils), tuple(map(pupil_ref, pupils))) for each, pupils in plan.members.items()
    ]
    behind = Listing(columns=(_("Class"), _("Pupils"), _("Names")), rows=rows)
    text = ngettext("A class has {sizes} pupil.", "A class has {sizes} pupils.", most, sizes=sizes)
    return Statement(_("Pupils in a class"), text, sizes, "", behind)


def _friends(problem: Problem, plan: Placement) -> Iterator[Statement]:
    if naming := sum(bool(pupil.friends) for pupil in problem.pupils.values()):
        lonely = friendless(problem, plan)
        text = ngettext(
            "{count} pupil of the {all} who named friends is with one.",
            "{count} pupils of the {all} who named friends are with one.",
            naming - len(lonely),
            all=naming,
        )
        behind = Listing(
            title=_("Without a friend"),
            columns=(_("Pupil"), _("Friends")),
            rows=[(pupil_ref(each), tuple(map(pupil_ref, problem.pupils[each].friends))) for each in lonely],
            empty=_("There are none."),
        )
        yield Statement(
            _("Pupils with a friend"),
            text,
            some_of(naming - len(lonely), naming),
            "warning" if lonely else "good",
            behind,
        )


def _largest_gap(problem: Problem, plan: Placement) -> Iterator[Statement]:
    rows, is_even = [], True
    for cohort in problem.cohorts:
        for category in cohort.balanced:
            counts = plan.counts(category.members, cohort)
            fewest, most = (pick(counts, key=counts.__getitem__) for pick in (min, max))
            gap = counts[most] - counts[fewest]
            rows.append(
                (category.trait.label, gap, class_ref(most), counts[most], class_ref(fewest), counts[fewest])
            )
            is_even &= not any(cell.tone for cell in spread(category, cohort, plan).cells)
    if rows:
        rows.sort(key=lambda row: -row[1])
        label, gap = rows[0][:2]
        text = ngettext(
            "The largest gap between classes is {count} pupil, in “{category}”.",
            "The largest gap between classes is {count} pupils, in “{category}”.",
            gap,
            category=label,
        )
        columns = (_("Category"), _("Gap"), _("Most in"), _("Pupils"), _("Fewest in"), _("Pupils"))
        text = text if gap else _("The classes are alike in every category.")
        yield Statement(
            _("Largest gap between classes"),
            text,
            gap,
            "good" if is_even else "",
            Listing(columns=columns, rows=rows),
        )


def _averages(problem: Problem, plan: Placement) -> Iterator[Statement]:
    for column in problem.goals.mean[:1]:
        gap = max(gaps(problem, plan, column), default=0)
        rows = [
            (class_ref(each), marks.mark(mean))
            for cohort in problem.cohorts
            for marks in cohort.marks
            if marks.column == column
            for each, mean in plan.means(marks, cohort).items()
        ]
        text = _("The classes’ averages in {column} differ by {gap} at most.", column=column, gap=gap)
        yield Statement(
            _("Gap in {column}", column=column),
            text,
            gap,
            "",
            Listing(columns=(_("Class"), column), rows=rows),
        )
