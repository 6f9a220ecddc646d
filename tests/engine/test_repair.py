"""Pins and repair, in the solver and on the command line, for every kind."""

import dataclasses
import random

import pytest

from apps.engine.conflicts import EditRow, Remedy
from apps.engine.kinds import kind_names, planner_of
from apps.engine.plans import lines_of
from apps.engine.remedies import remedied
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.sheets.export.writing import table_csv, workbook
from tests.config.test_commands import started
from tests.engine.problems import tiny_problems
from tests.holiday.solver.brute_force import Oracle, tiny

OPTIONS = Options(60, workers=1)


def test_cancelling_an_occurrence_and_repairing_takes_no_place_outside_its_chain():
    planner, repaired = planner_of("holiday"), 0
    for seed in range(40):
        programme, chance = tiny(seed), random.Random(seed)
        plans = [each for each in Oracle(programme).plans() if each]
        for plan in chance.sample(plans, min(2, len(plans))):
            _child, cancelled = chance.choice(sorted(plan))
            cancel = Remedy(None, (EditRow("occurrences", (cancelled,), {"cancelled": True}),))
            problem = planner.build(remedied(planner, programme.inputs(previous=plan), cancel))
            chain = {each.id for each in problem.chain_of[problem.occurrences[cancelled]].occurrences}
            lost = plan - solve(planner, problem, OPTIONS).best.rows
            assert lost == {row for row in plan if row[1] in chain}, f"seed {seed}"
            repaired += 1
    assert repaired > 40


def best_and_another(planner):
    """A tiny problem with its best plan, and a valid one that is worse and lacks some of its rows."""
    for _seed, given, _problem in tiny_problems(planner, range(100)):
        inputs = dataclasses.replace(given, pins=frozenset(), previous=None)
        problem = planner.build(inputs)
        if best := solve(planner, problem, OPTIONS).best:
            for row in sorted(best.rows):
                for holder in planner.desk.holders(problem, planner.arrange(problem, best.rows)):
                    other = planner.desk.moving(best.rows, row, holder.value).apply(best.rows)
                    evaluation = planner.evaluate(problem, other)
                    if evaluation.valid and evaluation.loss > best.evaluation.loss:
                        return inputs, best.rows, other
    raise AssertionError("No tiny problem has two plans.")


@pytest.mark.parametrize("kind", kind_names())
def test_the_command_keeps_a_pin_and_an_earlier_plan_though_a_better_one_exists(tmp_path, monkeypatch, kind):
    planner = planner_of(kind)
    inputs, best, other = best_and_another(planner)
    monkeypatch.chdir(tmp_path)
    tables = [(planner.schema[name], rows) for name, rows in inputs.dataset.tables.items() if rows]
    (tmp_path / "in.xlsx").write_bytes(workbook(tables))
    for flag, rows in (("--pin", other - best), ("--repair", other)):
        given = table_csv(planner.plan_table, lines_of(planner.plan_table, rows))
        (tmp_path / "rows.csv").write_bytes(given)
        with started(
            f"solve {kind} in.xlsx --out out {flag} rows.csv {flags_of(inputs)}", tmp_path
        ) as process:
            output = process.communicate()[0]
        assert process.returncode == 0, output
        kept = (tmp_path / "out/plan.csv").read_text().splitlines()
        assert set(given.decode().splitlines()) <= set(kept), flag


def flags_of(inputs):
    flags = []
    for each in inputs.settings.describe():
        value, name = getattr(inputs.settings, each.name), each.name.replace("_", "-")
        if value == each.default:
            continue
        if each.group:
            flags.append(f"--{name.replace('-', ' ', 1)}={each.cell.format(value)}")
        elif isinstance(value, bool):
            flags.append(f"--{name}" if value else f"--no-{name}")
        else:
            flags.append(f"--{name} {each.cell.format(value)}")
    return " ".join(flags)
