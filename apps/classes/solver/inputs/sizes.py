"""The sizes that classes may have, given their seats and how far sizes may differ."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from apps.classes.solver.inputs.cohorts import Cohort
from apps.classes.solver.inputs.problem import Problem

Window: TypeAlias = Mapping[str, tuple[int, int]]
"""Each class's least and greatest size."""


def size_windows(problem: Problem, cohort: Cohort) -> list[Window]:
    """A window for each size that the largest class can have. A placement must fit one of them.

    There is none if the seats are too few, and only one if sizes may differ by no more than 1.
    """
    pupils, slack = len(cohort.pupils), problem.settings.size_slack
    seats = {each: problem.max_size(each) for each in cohort.classes}
    windows: list[Window] = []
    for top in range(-(-pupils // len(seats)), min(pupils, max(seats.values())) + 1):
        window = {each: (min(max(0, top - slack), most), min(top, most)) for each, most in seats.items()}
        least = sum(low for low, _high in window.values())
        if least > pupils or (windows and slack <= 1):
            break
        if sum(high for _low, high in window.values()) >= pupils:
            windows.append(window)
    return windows


def size_range(problem: Problem, cohort: Cohort) -> Window:
    """The least and greatest size of each class in any window."""
    windows = size_windows(problem, cohort)
    if not windows:
        return {each: (0, problem.max_size(each)) for each in cohort.classes}
    return {each: (windows[0][each][0], windows[-1][each][1]) for each in cohort.classes}
