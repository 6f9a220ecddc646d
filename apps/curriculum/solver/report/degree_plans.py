"""Writes degree plans in the CSV format of Curricular Analytics."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence

from apps.curriculum.solver.inputs.building import build
from apps.curriculum.solver.inputs.formats.analytics import HEADER
from apps.curriculum.solver.inputs.formats.round_trip import UNNAMED, label_of, numbers_for
from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.sheets.export.writing import csv_bytes
from apps.sheets.values.spelling import words
from apps.text import Names


def degree_plan(inputs: Inputs, rows: Rows, names: Names) -> bytes:
    """All courses. The format knows no tracks, so where there are any a further column names them."""
    return _written(inputs, rows, track=None)


def degree_plans(inputs: Inputs, rows: Rows, names: Names) -> bytes:
    """A zip with a degree plan for each track, which is what that track's students take."""
    tracks = sorted({track for row in inputs.dataset["courses"] for track in row["curricula"]})
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number, track in enumerate(tracks or [""], 1):
            name = "-".join(["degree-plan", str(number), *words(track)])
            archive.writestr(zipfile.ZipInfo(f"{name[:100]}.csv"), _written(inputs, rows, track))
    return packed.getvalue()


def _written(inputs: Inputs, rows: Rows, track: str | None) -> bytes:
    """The format has no alternative prerequisites, so each group gives the one that the plan has first."""
    term: dict[str, int] = dict(rows)
    everything = inputs.dataset["courses"]
    numbers = numbers_for(everything)
    courses = [row for row in everything if not (track and row["curricula"]) or track in row["curricula"]]
    needs = {row["id"]: {kind: list(row[kind]) for kind in REQUISITES} for row in everything}
    for group in build(inputs, rules=()).one_of:
        first = min(group.options, key=lambda option: term.get(option, MOST_TERMS + 1))
        needs[group.course]["prerequisites"].append(first)

    names_tracks = track is None and any(row["curricula"] for row in courses)
    header = [*HEADER, "Curricula"] if names_tracks else list(HEADER)
    degree = inputs.settings.degree or str(UNNAMED)
    lines: list[Sequence[object]] = [
        ("Curriculum", degree),
        ("Degree Plan", track or degree),
        ("Institution", ""),
        ("Degree Type", ""),
        ("System Type", "quarter" if inputs.settings.quarter_system else "semester"),
        ("CIP", ""),
        ("Courses",),
        header,
    ]
    for row in sorted(courses, key=lambda row: term.get(row["id"], MOST_TERMS + 1)):
        course, number = row["id"], numbers[row["id"]]
        lists = (";".join(numbers[other] for other in dict.fromkeys(each)) for each in needs[course].values())
        tracks = ["|".join(row["curricula"])] if names_tracks else []
        lines.append(
            (number, *label_of(row, number), *lists, row["credits"], "", "", term.get(course), *tracks)
        )
    first_line, *rest = ([*line, *[""] * (len(header) - len(line))] for line in lines)
    return csv_bytes(list(map(str, first_line)), rest)
