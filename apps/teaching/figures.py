"""What follows from a row, for its table's list and for its form while it is filled in."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from apps.engine.planner import Inputs
from apps.engine.report.blocks import Figure
from apps.sheets.dataset import Row
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact
from apps.text import _


def of_course(inputs: Inputs, course: Row) -> Sequence[Figure]:
    students = _students(inputs, course)
    workloads = _rows(inputs, "workload", "course", course["id"])
    sections = [derived.sections(each, students) for each in workloads]
    credits = [_credits(inputs, each, course) for each in workloads]
    suggestion = derived.suggested_forecast(_rows(inputs, "history", "course", course["id"]))
    note = (
        _(
            "Earlier years suggest {first} new and {again} repeating",
            first=suggestion["first_attempt"],
            again=suggestion["repeaters"],
        )
        if suggestion
        else None
    )
    return (
        Figure(_("Students"), students, note),
        Figure(_("Sections"), sum(sections)),
        Figure(_("Credits"), sum(count * each for count, each in zip(sections, credits, strict=True))),
    )


def of_workload(inputs: Inputs, workload: Row) -> Sequence[Figure]:
    courses = _rows(inputs, "courses", "id", workload["course"])
    students = _students(inputs, courses[0]) if courses else None
    sections = derived.sections(workload, students)
    credits = (
        _credits(inputs, workload, courses[0])
        if courses
        else derived.section_credits(workload, inputs.settings)
    )
    return (
        Figure(_("Students"), students),
        Figure(_("Sections to teach"), sections),
        Figure(_("Credits each"), credits),
        Figure(_("Credits in all"), sections * credits),
    )


def of_professor(inputs: Inputs, professor: Row) -> Sequence[Figure]:
    return _to_teach(inputs, professor, _rows(inputs, "duties", "professor", professor["id"]))


def of_duty(inputs: Inputs, duty: Row) -> Sequence[Figure]:
    duties = _rows(inputs, "duties", "professor", duty["professor"])
    others = [each for each in duties if each["description"] != duty["description"]]
    professors = _rows(inputs, "professors", "id", duty["professor"])
    return _to_teach(inputs, professors[0], [*others, duty]) if professors else ()


def _to_teach(inputs: Inputs, professor: Row, duties: Sequence[Row]) -> Sequence[Figure]:
    obligation = derived.Obligation.of(
        professor,
        inputs.settings,
        duties=duties,
        ranks=inputs.dataset["ranks"],
        leave=_rows(inputs, "leave", "professor", professor["id"]),
        semesters={row["semester"] for row in inputs.dataset["courses"]} - {""},
    )
    return Figure(_("Credits for duties"), obligation.duties), Figure(
        _("Credits to teach"), obligation.to_teach
    )


def _credits(inputs: Inputs, workload: Row, course: Row) -> Exact:
    factor = derived.credit_factor(
        workload, course["year"], _students(inputs, course), inputs.dataset["credit_rules"]
    )
    return derived.section_credits(workload, inputs.settings) * factor


def _students(inputs: Inputs, course: Row) -> Exact | None:
    stated = derived.students(course, inputs.settings)
    if stated is not None:
        return stated
    history = _rows(inputs, "history", "course", course["id"])
    return derived.students(derived.suggested_forecast(history), inputs.settings)


def _rows(inputs: Inputs, table: str, column: str, value: str) -> list[Row]:
    return [row for row in inputs.dataset[table] if row[column] == value]


BY_TABLE: Mapping[str, Callable[[Inputs, Row], Sequence[Figure]]] = {
    "courses": of_course,
    "workload": of_workload,
    "professors": of_professor,
    "duties": of_duty,
}
