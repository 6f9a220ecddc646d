"""A degree plan that Placet wrote, read back into the round that it came from.

The format has only numbers as ids, no alternative prerequisites and few settings. What was changed or left
out for its sake must not come back as an edit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from apps.sheets.dataset import Dataset, Row
from apps.sheets.identity.numbering import free_numbers
from apps.sheets.schema import Converted
from apps.sheets.values.spelling import fold, whole
from apps.text import _

_LISTS = {
    "prerequisites": "prerequisites",
    "corequisites": "corequisites",
    "strictcorequisites": "strict_corequisites",
}
_ID, _NAME, _PREFIX, _NUMBER = "courseid", "coursename", "prefix", "cataloguenumber"

UNNAMED = _("Degree")
"""The format needs a name for a degree that has none."""

Cells = dict[str, str]
"""By folded heading."""


def numbers_for(courses: list[Row]) -> dict[str, str]:
    """The id that each course has in a degree plan."""
    ids = [row["id"] for row in courses]
    are_numbers = all(each.isascii() and each.isdigit() and not each.startswith("0") for each in ids)
    return {id: id if are_numbers else str(number) for number, id in enumerate(ids, 1)}


def label_of(course: Row, number: str) -> tuple[str, str, str]:
    """Its name, prefix and catalogue number in a degree plan. An id that was replaced fills an empty one."""
    return (
        course["name"] or course["id"],
        course["prefix"],
        course["catalogue_number"] or ("" if number == course["id"] else course["id"]),
    )


def as_the_round_has_it(converted: Converted, tables: Dataset) -> Converted:
    [sheet] = converted.sheets
    headings = list(map(fold, sheet.header))
    lines = [dict(zip(headings, cells, strict=True)) for _number, cells in sheet.rows]
    known = _known(lines, tables["courses"])
    if 2 * len(known) <= len(lines):
        return converted
    taken = {row["id"] for row in tables["courses"]}
    free = free_numbers({*taken, *(whole(line[_ID]) for line in lines)})
    ids = {number: course["id"] for number, course in known.items()}
    if any(number != id for number, id in ids.items()):  # so a course that was added has nobody's id
        ids |= {n: next(free) for line in lines if (n := whole(line[_ID])) in taken and n not in known}
    options = defaultdict(set)
    for row in tables["one_of"]:
        options[row["course"]].add(row["prerequisite"])
    for line in lines:
        course = known.get(whole(line[_ID]))
        _restore(line, course, ids, options[course["id"]] if course else set())
    rows = [(number, list(line.values())) for (number, _cells), line in zip(sheet.rows, lines, strict=True)]
    settings = _new_settings(converted.settings, tables.settings)
    return Converted([replace(sheet, rows=rows)], settings, converted.warnings)


def _new_settings(given: dict[str, str], present: Mapping[str, str]) -> dict[str, str]:
    """Without those that only follow from what the format cannot say, such as an empty last term."""
    implied = set()
    if given["quarter_system"] == present.get("quarter_system"):
        implied |= {"terms_per_year", "benchmark"}
    if int(given.get("terms", 0)) <= int(present.get("terms") or 0):
        implied.add("terms")
    if given["degree"] == str(UNNAMED) and not present.get("degree"):
        implied.add("degree")
    return {name: text for name, text in given.items() if name not in implied}


def _known(lines: list[Cells], courses: list[Row]) -> dict[str, Row]:
    """By their id in the file, the courses that it describes just as a download does."""
    numbers, by_label, by_name = numbers_for(courses), defaultdict(list), defaultdict(list)
    for course in courses:
        by_label[label_of(course, numbers[course["id"]])].append(course)
        if numbers[course["id"]] != course["id"] and not course["catalogue_number"]:
            by_name[course["name"], course["prefix"]].append(course)  # its id may have changed since
    known = {}
    for line in lines:
        number = whole(line[_ID])
        found = by_label[line.get(_NAME, ""), line.get(_PREFIX, ""), whole(line.get(_NUMBER, ""))]
        found = found or by_name[line.get(_NAME, ""), line.get(_PREFIX, "")]
        if len(found) > 1:
            found = [course for course in found if numbers[course["id"]] == number]
        if found:
            known[number] = found[0]
    return known


def _restore(line: Cells, course: Row | None, ids: Mapping[str, str], options: set[str]) -> None:
    line[_ID] = ids.get(whole(line[_ID]), line[_ID])
    for heading, column in _LISTS.items():
        if heading in line:
            listed = [
                ids.get(part, part) for each in line[heading].split(";") if (part := whole(each.strip()))
            ]
            own = course[column] if course else ()
            stand_ins = options.difference(own) if column == "prerequisites" else ()
            line[heading] = "|".join(each for each in listed if each not in stand_ins)
    if course:
        line |= {
            heading: course[column]
            for heading, column in ((_NAME, "name"), (_NUMBER, "catalogue_number"))
            if heading in line
        }
