"""The same tables give the same plan on the server as on the command line, where many plans tie."""

import json

import pytest
from click.testing import CliRunner

from config.cli import main
from tests.support import round_with, rows_in, solved


def table(header, line, ids):
    return header + "\n" + "".join(line.format(each) + "\n" for each in ids)


TWELVE = range(12, 0, -1)
TIES = {
    "holiday": {
        "activities": "id,name,max_children\nP,Pony,2\nQ,Quiz,3\n",
        "occurrences": "id,activity,begin,end\n"
        "p,P,2028-04-10 09:00,2028-04-10 12:00\nq,Q,2028-04-10 09:00,2028-04-10 12:00\n",
        "children": table("id,name,birthdate", "k{0},Kid {0},2019-03-04", TWELVE),
        "preferences": table("child,occurrence,rank", "k{0},p,1\nk{0},q,2", TWELVE),
    },
    "teaching": {
        "professors": table("id,name,expected_credits", "P{0},Professor {0},4", range(6)),
        "courses": table("id,name,semester", "C{0},Course {0},1", range(6)),
        "workload": table("course,type,credits,sections", "C{0},seminar,4,1", range(6)),
    },
    "classes": {
        "students": table("id,name,sex", "{0},Pupil {0},f\nm{0},Other {0},m", TWELVE),
        "classes": "id,max_size\nB,8\nA,8\nC,8\n",
    },
    "curriculum": {
        "courses": table("id,name,credits,term", "A{0},Art {0},5,1\nB{0},Biology {0},5,3", range(6)),
    },
}


@pytest.mark.parametrize("kind", TIES)
def test_server_and_command_line_draw_the_same_lot(kind, organisation, settings, tmp_path, monkeypatch):
    monkeypatch.setattr("config.cli.solving.still_running", lambda: False)  # or it could end pytest's process
    settings.RUN_CORES = 1
    for name, text in TIES[kind].items():
        (tmp_path / f"{name}.csv").write_text(text)
    out = tmp_path / "out"
    done = CliRunner().invoke(main, ["solve", kind, str(tmp_path), "--out", str(out), "--workers", "1"])
    assert done.exit_code == 0, done.output
    plan = solved(round_with(organisation, kind, **TIES[kind]), time_limit=30)
    assert plan.run.seed == json.loads((out / "summary.json").read_text())["seed"]
    lines = {",".join(map(str, row)) for row in rows_in(plan)}
    assert lines == set((out / "plan.csv").read_text().splitlines()[1:])
