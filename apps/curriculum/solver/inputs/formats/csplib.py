"""The `.dat` files of CSPLib's problem 30."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.formats.statements import DataFile, Token
from apps.sheets.dataset import File, Sheet
from apps.sheets.schema import Converted
from apps.sheets.values.spelling import shortened
from apps.text import _

_SETTINGS = {"terms": "p", "min_credits": "a", "max_credits": "b", "min_courses": "c", "max_courses": "d"}


def read_csplib(file: File) -> Converted | None:
    if not file.name.lower().endswith(".dat"):
        return None
    data = DataFile(file)
    if data.others:
        raise data.unexpected(data.others[0][0])
    settings = data.settings(_SETTINGS) | {"benchmark": "bacp"}
    courses, credits = data.within("courses", "{}"), data.within("credit", "[]")
    needs: dict[str, list[str]] = {_name(data, course): [] for course in courses}
    data.check_count("credit", credits, len(courses))
    for pair in _pairs(data):
        if unknown := next((token for token in pair if _name(data, token) not in needs), None):
            message = _(
                "{course} needs {other}, but there is no course “{value}”.",
                course=shortened(pair[0].text),
                other=shortened(pair[1].text),
                value=shortened(unknown.text),
            )
            raise data.refusal(message, unknown)
        needs[_name(data, pair[0])].append(_name(data, pair[1]))
    rows = []
    for course, amount in zip(courses, credits, strict=True):
        name = _name(data, course)
        prerequisites = "|".join(dict.fromkeys(needs[name]))
        rows.append((course.line, [name, name, data.number(amount, 10_000, least=0), prerequisites]))
    sheet = Sheet(file.name, "courses", ["id", "name", "credits", "prerequisites"], rows)
    return Converted([sheet], settings, data.remarks())


def _name(data: DataFile, token: Token) -> str:
    name = token.text.strip('"')
    if not name[:1].isalnum():
        raise data.unexpected(token)
    return name


def _pairs(data: DataFile) -> Iterator[tuple[Token, Token]]:
    """`<x, y>` says that x needs y."""
    tokens = data.within("prereq", "{}")
    for start in range(0, len(tokens), 4):
        pair = tokens[start : start + 4]
        if len(pair) < 4 or (pair[0].text, pair[3].text) != ("<", ">"):
            raise data.refusal(_("A prerequisite is written as <course, course that it needs>."), pair[0])
        yield pair[1], pair[2]
