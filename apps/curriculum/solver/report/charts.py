"""The degree's own pictures: the term grid, the heat map and the frontier."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from apps.curriculum.solver.inputs.problem import REQUISITES, Curriculum, Exact, Problem, course_ref
from apps.curriculum.solver.rules.plan import Plan
from apps.engine.report.blocks import Block, Tone
from apps.text import Ref, Sayable, Text, _
from apps.ui.charts import Frame

BOX_WIDTH, BOX_HEIGHT, COLUMN, ROW, HEAD = 120, 66, 150, 82, 52
"""The term grid's measures, in pixels."""
LARGEST_MAP = 70
"""The most courses in the heat map."""


@dataclass(frozen=True)
class Box:
    course: Ref
    credits: Exact
    x: int
    y: int
    tone: Tone
    moved_from: int | None
    arrows: list[Arrow] = field(default_factory=list)
    """Those to and from it, which stand out while it is pointed at."""


@dataclass(frozen=True)
class Arrow:
    path: str
    kind: str
    broken: bool


@dataclass(frozen=True)
class TermColumn:
    term: int
    credits: Exact
    x: int
    boxes: Sequence[Box]


@dataclass(frozen=True, kw_only=True)
class TermGrid(Block):
    template = "curriculum/report/grid.html"
    box_width, box_height = BOX_WIDTH, BOX_HEIGHT
    columns: Sequence[TermColumn]
    arrows: Sequence[Arrow]
    width: int
    height: int


def term_grid(
    problem: Problem, plan: Plan, curriculum: Curriculum, title: Text, faulty: set[Ref]
) -> TermGrid:
    """Draws a curriculum's terms as columns, with arrows for the requisites.

    Each course stands as near as it can to the height of those it needs, so that few arrows cross.
    """
    needs, needed = defaultdict(list), Counter(source for source, _target in problem.arrows)
    for source, target in problem.arrows:
        needs[target].append(source)
    boxes: dict[str, Box] = {}
    columns = []

    def height(course: str) -> tuple[float, int]:
        above = [boxes[other].y for other in needs[course] if other in boxes]
        return fmean(above) if above else math.inf, -needed[course]

    for term in problem.terms:
        x, courses = 2 + (term - 1) * COLUMN, [c for c in curriculum.courses if plan.term.get(c) == term]
        for place, course in enumerate(sorted(courses, key=height)):
            ref, today = course_ref(course), problem.courses[course].today
            moved_from = today if today != term else None
            tone: Tone = "bad" if ref in faulty else ""
            boxes[course] = Box(ref, problem.courses[course].credits, x, HEAD + place * ROW, tone, moved_from)
        in_order = sorted((boxes[course] for course in courses), key=lambda box: box.y)
        columns.append(TermColumn(term, plan.credits[curriculum.name][term], x, in_order))
    return TermGrid(
        title=title,
        note=_(
            "A solid arrow leads from a prerequisite, a dashed one from a corequisite or an alternative. "
            "Point at a course to follow its arrows. A tinted course is not in today’s term."
        ),
        columns=columns,
        arrows=list(_arrows(problem, plan, boxes)),
        width=len(columns) * COLUMN - 8,
        height=HEAD + ROW * max(len(column.boxes) for column in columns),
    )


def _arrows(problem: Problem, plan: Plan, boxes: Mapping[str, Box]) -> Iterator[Arrow]:
    for link in problem.links:
        if link.kind in REQUISITES and link.other in boxes and link.course in boxes:
            broken = not link.allows(plan.term[link.other], plan.term[link.course])
            yield _join(boxes[link.other], boxes[link.course], link.kind, broken=broken)
    for group in (group for group in problem.one_of if group.course in boxes):
        options = [boxes[option] for option in group.options if option in boxes]
        earlier = [box for box in options if box.x < boxes[group.course].x]
        yield from (
            _join(box, boxes[group.course], "one_of", broken=not earlier) for box in earlier or options
        )


def _join(start: Box, end: Box, kind: str, *, broken: bool) -> Arrow:
    arrow = Arrow(_curve(start, end), kind, broken)
    start.arrows.append(arrow)
    end.arrows.append(arrow)
    return arrow


def _curve(start: Box, end: Box) -> str:
    y, to_y = start.y + BOX_HEIGHT // 2, end.y + BOX_HEIGHT // 2
    if start.x == end.x:
        x = start.x + BOX_WIDTH
        return f"M{x} {y + 12}C{x + 24} {y + 12} {x + 24} {to_y + 12} {x} {to_y + 12}"
    x, to_x = (start.x + BOX_WIDTH, end.x) if start.x < end.x else (start.x, end.x + BOX_WIDTH)
    gap = (COLUMN - BOX_WIDTH) * (1 if x < to_x else -1)
    if to_x - x == gap:
        return f"M{x} {y}{_bend(x, y, to_x, to_y)}"
    # A longer arrow runs between two rows, in a lane that depends on where it starts.
    lane = end.y - (ROW - BOX_HEIGHT) // 2 + (ROW if y > to_y else 0) + 3 * (start.y // ROW % 3 - 1)
    return f"M{x} {y}{_bend(x, y, x + gap, lane)}H{to_x - gap}{_bend(to_x - gap, lane, to_x, to_y)}"


def _bend(x: int, y: int, to_x: int, to_y: int) -> str:
    reach = (to_x - x) * 3 // 4
    return f"C{x + reach} {y} {to_x - reach} {to_y} {to_x} {to_y}"


@dataclass(frozen=True)
class Heat:
    course: Ref
    score: Exact
    shade: int
    wrong_order: bool


@dataclass(frozen=True)
class HeatRow:
    source: Ref | None
    """None for school."""
    term: int | None
    cells: Sequence[Heat]


@dataclass(frozen=True, kw_only=True)
class HeatMap(Block):
    template = "curriculum/report/heat_map.html"
    courses: Sequence[Ref]
    rows: Sequence[HeatRow]
    left_out: int


def heat_map(problem: Problem, term: Mapping[str, int]) -> HeatMap:
    """Shows the scores between courses in the order of their terms, or between the most connected ones."""
    weights: dict[str | None, Exact] = defaultdict(int)
    for pair, score in problem.scores.items():
        for course in pair:
            weights[course] += score
    scored = sorted((c for c in problem.courses if c in weights), key=lambda course: -weights[course])
    shown = sorted(scored[:LARGEST_MAP], key=lambda course: term.get(course, 0))

    def row(source: str | None) -> HeatRow:
        start = None if source is None else term.get(source)
        cells = []
        for course in shown:
            score = problem.scores.get((source, course), 0)
            late = bool(score and start and term.get(course, start) < start)
            cells.append(Heat(course_ref(course), score, max(1, round(score)) if score else 0, late))
        return HeatRow(None if source is None else course_ref(source), start, cells)

    return HeatMap(
        title=_("What builds on what"),
        note=_("The stronger the colour, the more the column builds on the row. Red is in the wrong order."),
        courses=list(map(course_ref, shown)),
        rows=[row(source) for source in ([None, *shown] if None in weights else shown)],
        left_out=len(scored) - len(shown),
    )


@dataclass(frozen=True)
class Point:
    plan: Ref
    """The run's alternative of this key, which pages link to."""
    label: Sayable
    x: float
    y: float


@dataclass(frozen=True, kw_only=True)
class FrontierChart(Block):
    template = "curriculum/report/frontier.html"
    x_label, y_label = _("Imbalance"), _("Layout cost")
    frame: Frame
    points: Sequence[Point]
    here: tuple[float, float]


def frontier_chart(points: Sequence[Mapping[str, Any]], balance: float, layout: float) -> FrontierChart:
    balances, layouts = ([point[key] for point in points] for key in ("balance", "layout"))
    frame = Frame.around([balance, *balances], [layout, *layouts], 320)
    return FrontierChart(
        title=_("Balance against layout"),
        note=_(
            "Each dot is a plan: further left is more even, lower is better laid out. The ring is this plan. "
            "The dots pay no heed to lecturers’ wishes, so one may lie below it."
        ),
        frame=frame,
        points=[
            Point(
                Ref("alternatives", point["key"]),
                _("Imbalance {balance}, layout {layout}", balance=point["balance"], layout=point["layout"]),
                frame.x.at(point["balance"]),
                frame.y.at(point["layout"]),
            )
            for point in points
        ],
        here=(frame.x.at(balance), frame.y.at(layout)),
    )
