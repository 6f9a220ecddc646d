"""Circles among the requisites. networkx is slow to import, so it is loaded on first use."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from apps.curriculum.solver.inputs.problem import Link, course_ref
from apps.text import Sayable, Text, _

if TYPE_CHECKING:
    import networkx


def _order(courses: Iterable[str], links: Iterable[Link]) -> networkx.DiGraph[str]:
    """An arrow for each course that cannot come after another."""
    import networkx

    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(courses)
    for link in links:
        if link.least >= 0:
            graph.add_edge(link.other, link.course, link=link)
        if link.most == 0:
            graph.add_edge(link.course, link.other, link=link)
    return graph


def bundles(courses: Iterable[str], links: Iterable[Link]) -> list[tuple[str, ...]]:
    """The courses in groups that must share a term: strict and mutual corequisites. Most are alone."""
    import networkx

    return [tuple(sorted(group)) for group in networkx.strongly_connected_components(_order(courses, links))]


def cycles(links: Sequence[Link]) -> Iterator[list[Link]]:
    """A short circle with a prerequisite in it, from each tangle that has one. Each link needs the next."""
    import networkx

    graph = _order((), links).reverse()
    tangle = {course: group for group in bundles((), links) for course in group}
    seen = set()
    for link in links:
        if link.least > 0 and (group := tangle[link.course]) is tangle[link.other] and group[0] not in seen:
            seen.add(group[0])
            path = networkx.shortest_path(graph, link.other, link.course)
            yield [link, *(graph.edges[step]["link"] for step in pairwise(path))]


def circle(cycle: Sequence[Link], row_of: Callable[[str], int | None]) -> Text:
    if len(cycle) == 1:
        return _("{course} is its own prerequisite.", course=course_ref(cycle[0].course))
    steps = []
    for link in cycle:
        course, other = located(link.course, row_of(link.course)), course_ref(link.other)
        if link.most == 0:
            steps.append(_("{course} must share a term with {other}", course=course, other=other))
        else:
            steps.append(_("{course} needs {other}", course=course, other=other))
    return _("These requisites go round in a circle: {steps}. Remove one of them.", steps=tuple(steps))


def located(course: str, row: int | None) -> Sayable:
    """A course with the row of its file, if it has come from one."""
    return _("{course} (row {row})", course=course_ref(course), row=str(row)) if row else course_ref(course)
