"""How tangled a degree's requisites are, by the measures of Heileman and others' Curricular Analytics."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from apps.curriculum.solver.inputs.problem import Exact, Problem
from apps.engine.units import exact

METRICS = ("blocking", "delay", "centrality", "complexity")


@dataclass(frozen=True)
class Metrics:
    blocking: int
    """The courses that can be reached from this one."""
    delay: int
    """The courses on the longest path through it."""
    centrality: int
    """The summed lengths of the paths from a source to a sink that have it strictly inside."""
    complexity: Exact


@dataclass(frozen=True)
class _Paths:
    """All paths from one node to the edge of the graph, in one direction. Lengths count courses."""

    count: int
    length: int
    longest: int


def measure(problem: Problem) -> dict[str, Metrics]:
    """Works out each course's metrics. Courses that need each other form one node, which counts them all."""
    import networkx

    requisites: networkx.DiGraph[str] = networkx.DiGraph()
    requisites.add_nodes_from(problem.courses)
    requisites.add_edges_from(problem.arrows)
    graph = networkx.condensation(requisites)
    members = {node: graph.nodes[node]["members"] for node in graph}
    sizes = {node: len(courses) for node, courses in members.items()}
    order = list(networkx.topological_sort(graph))
    up, down = _paths(order, graph.predecessors, sizes), _paths(order[::-1], graph.successors, sizes)
    reach: dict[int, int] = {}  # a bit for each course
    metrics: dict[str, Metrics] = {}
    for node in reversed(order):
        size, before, after = sizes[node], up[node], down[node]
        reach[node] = (1 << size) - 1 << len(metrics)
        for later in graph.successors(node):
            reach[node] |= reach[later]
        blocking, delay = reach[node].bit_count() - 1, before.longest + after.longest - size
        lengths = before.length * after.count + (after.length - size * after.count) * before.count
        inside = graph.in_degree(node) and graph.out_degree(node)
        complexity: Exact = blocking + delay
        if problem.settings.quarter_system:
            complexity = exact(round(complexity * Fraction(2, 3), 1))
        metrics |= dict.fromkeys(
            members[node], Metrics(blocking, delay, lengths if inside else 0, complexity)
        )
    return {course: metrics[course] for course in problem.courses}


def _paths(
    order: Iterable[int], neighbours: Callable[[int], Iterable[int]], sizes: Mapping[int, int]
) -> dict[int, _Paths]:
    paths: dict[int, _Paths] = {}
    for node in order:
        onward = [paths[neighbour] for neighbour in neighbours(node)] or [_Paths(1, 0, 0)]
        count = sum(each.count for each in onward)
        length = sum(each.length for each in onward) + count * sizes[node]
        paths[node] = _Paths(count, length, max(each.longest for each in onward) + sizes[node])
    return paths


def totals(metrics: Mapping[str, Metrics]) -> dict[str, Exact]:
    return {name: sum(getattr(each, name) for each in metrics.values()) for name in METRICS}


def plain(number: Exact) -> int | float:
    """A number as JSON can hold it."""
    return int(number) if number.denominator == 1 else float(number)


def facts(problem: Problem) -> dict[str, Any]:
    metrics = measure(problem)
    by_course = {course: {n: plain(getattr(each, n)) for n in METRICS} for course, each in metrics.items()}
    return {
        "courses": len(problem.courses),
        "credits": plain(sum(course.credits for course in problem.courses.values())),
        "metrics": {name: plain(total) for name, total in totals(metrics).items()} | {"by_course": by_course},
    }
