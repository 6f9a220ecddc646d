"""Tries each remedy of an impossible problem, so that those on offer are enough to give a plan."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from apps.engine.conflicts import (
    Change,
    Conflict,
    EditRow,
    EditSetting,
    Remedy,
    Reopen,
    Unpin,
)
from apps.engine.grounding import grounded
from apps.engine.planner import Inputs, Planner
from apps.engine.search.state import Options, Search
from apps.engine.solving import Result, solve
from apps.sheets.dataset import BadInput, Row
from apps.text import _, joined, refs

MOST_SECONDS = 10.0
"""How long staff wait for the trials, once a run is known to be impossible."""
MOST_STEPS = 12
"""How often one remedy is enlarged or extended before it is given up."""
MOST_COMBINED = 3
"""How many remedies of several steps are offered, where no single one is enough."""

Steps: TypeAlias = tuple[Remedy, ...]


def remedied(planner: Planner[Any, Any], inputs: Inputs, remedy: Remedy) -> Inputs:
    """The inputs as they would be after a remedy."""
    tables, texts = dict(inputs.dataset.tables), inputs.settings.texts()
    cells = {each.name: each.cell for each in planner.settings.describe()}
    for edit in remedy.edits:
        match edit:
            case Unpin(row):
                waivers = tuple(each for each in inputs.waivers if row not in each.move.added - inputs.pins)
                inputs = dataclasses.replace(inputs, pins=inputs.pins - {row}, waivers=waivers)
            case Reopen(whole):
                inputs = dataclasses.replace(inputs, closed=inputs.closed - {whole})
            case EditSetting(name, value):
                texts[name] = cells[name].format(value)
            case EditRow(name, key, values):
                columns, rows = planner.schema[name].key, []
                for each in tables[name]:
                    if tuple(each[column] for column in columns) != key:
                        rows.append(each)
                    elif values:
                        rows.append(Row(each | dict(values)))
                tables[name] = rows
    dataset = dataclasses.replace(inputs.dataset, tables=tables)
    return dataclasses.replace(inputs, dataset=dataset, settings=planner.settings.parse(texts))


def with_tried_remedies(
    planner: Planner[Any, Any],
    inputs: Inputs,
    result: Result,
    options: Options,
    stopped: Callable[[], bool] = lambda: False,
) -> Result:
    """Replaces the remedies of a result's conflicts with ones that were tried and give a plan.

    It uses what is left of the time limit. A remedy that there is no time to try stays as it is.
    """
    if not result.conflicts:
        return result
    end = time.monotonic() + min(MOST_SECONDS, options.time_limit - result.seconds)
    conflicts = grounded(planner, inputs, result.conflicts)
    trials = _Trials(planner, inputs, options, conflicts, end, stopped)
    return dataclasses.replace(result, conflicts=grounded(planner, inputs, map(trials.improved, conflicts)))


@dataclasses.dataclass(frozen=True)
class _Trials:
    planner: Planner[Any, Any]
    inputs: Inputs
    options: Options
    conflicts: Sequence[Conflict]
    end: float
    stopped: Callable[[], bool]

    def improved(self, conflict: Conflict) -> Conflict:
        """Enlarges each remedy until it is enough, and combines remedies only where no single one is."""
        offered = [each for each in conflict.remedies if each.edits]
        by_hand = [each for each in conflict.remedies if not each.edits]
        single = {each: self._completed(conflict, each, combining=False) for each in offered}
        if any(single.values()):
            kept = (single.get(each, (each,)) for each in conflict.remedies)
            remedies = [steps[0] for steps in kept if steps]
        else:
            combined = filter(None, (self._completed(conflict, each, combining=True) for each in offered))
            distinct = {frozenset(map(repr, steps)): steps for steps in combined}
            shortest = sorted(distinct.values(), key=len)[:MOST_COMBINED]
            remedies = [*(map(_as_one, shortest) if shortest else map(_as_partial, offered)), *by_hand]
        return dataclasses.replace(conflict, remedies=tuple({repr(each): each for each in remedies}.values()))

    def _completed(self, conflict: Conflict, remedy: Remedy, *, combining: bool) -> Steps | None:
        """Grows a remedy into steps that end the conflict, or gives None if it finds none."""
        steps: Steps = (remedy,)
        for _step in range(MOST_STEPS):
            left = self._left_after(conflict, steps)
            if left is None:
                return None if combining or steps != (remedy,) else steps
            if not left:
                return steps
            further = [each for each in left[0].remedies if each.edits and each not in steps]
            larger = next((each for each in further if any(_alike(each, step) for step in steps)), None)
            if larger:
                steps = (*(step for step in steps if not _alike(larger, step)), larger)
            elif combining and further:
                steps = (*steps, further[0])
            else:
                return None
        return None

    def _left_after(self, conflict: Conflict, steps: Steps) -> list[Conflict] | None:
        """Gives the conflicts left after some steps, apart from the others listed. None if time ran out."""

        def watch(search: Search) -> None:
            if search.best or self.stopped():
                search.stop()

        if self.stopped() or time.monotonic() >= self.end:
            return None
        try:
            problem = self.planner.build(remedied(self.planner, self.inputs, _as_one(steps)))
        except BadInput as error:
            return [Conflict(error.faults[0].message)]
        options = dataclasses.replace(self.options, time_limit=(self.end - time.monotonic()) / 2)
        result = solve(self.planner, problem, options, watch)
        if not (result.best or result.conflicts):
            return None
        others = [each.message for each in self.conflicts if each is not conflict]
        return grounded(self.planner, self.inputs, (e for e in result.conflicts if e.message not in others))


def _alike(one: Remedy, other: Remedy) -> bool:
    """Whether two remedies differ in their amounts at most."""
    first, second = ((each.message.template, tuple(refs(each.message))) for each in (one, other))
    return first == second and list(map(_target, one.edits)) == list(map(_target, other.edits))


def _target(edit: Change) -> object:
    match edit:
        case EditRow(table, key, values):
            return table, key, set(values)
        case EditSetting(name):
            return name
    return edit


def _as_one(steps: Steps) -> Remedy:
    return Remedy.combining(joined([step.message for step in steps], " "), steps)


def _as_partial(remedy: Remedy) -> Remedy:
    return Remedy(_("{remedy} More will have to change.", remedy=remedy.message), remedy.edits)
