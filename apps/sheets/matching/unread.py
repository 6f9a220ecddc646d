"""Asks about what was not read, where that could be a rule that the plan would then ignore."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from apps.sheets.dataset import Fault
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.pages import Page
from apps.sheets.questions import Unread
from apps.sheets.remarks import Remarks
from apps.sheets.values.cells import is_yes_or_no
from apps.sheets.values.spelling import fold, words
from apps.text import _

_SAMPLE_ROWS = 30
_RULE_WORDS = (
    *("absence", "apart", "ban", "cap", "conflict", "constraint", "forbid", "forbidden", "incompatible"),
    *("incompatibility", "leave", "limit", "prerequisite", "requirement", "restriction", "rule"),
    *("separate", "separation", "sibling", "together", "unavailability", "unavailable"),
    *("conge", "contrainte", "ensemble", "incompatibilite", "indisponibilite", "interdiction", "regle"),
    *("separer", "abwesenheit", "bedingung", "einschrankung", "getrennt", "regel", "trennen", "trennung"),
    *("verbot", "zusammen"),
)
_RULES = {word + ending for word in _RULE_WORDS for ending in ("", "s", "e", "n", "en")} | {
    word.removesuffix("y") + "ies" for word in _RULE_WORDS if word.endswith("y")
}
_BOUNDS = {"max", "maximum", "min", "minimum", "not", "only", "begin", "end", "until"}
_BOUNDS |= {"pas", "seulement", "debut", "fin", "nicht", "nur", "beginn", "ende", "bis"}
_DEMANDS = {"cannot", "must", "never", "sabbatical", "jamais", "doit", "sabbatique", "darf", "muss", "nie"}
_EXTREMES = {"max", "maximum", "maximal", "min", "minimum", "minimal", "mindestalter", "hochstalter"}
_PAIRINGS = re.compile(
    r"\b(apart|separate|separation|together|not with|keep (away|from|with)|separer|ensemble|pas avec"
    r"|trennen|trennung|getrennt von|zusammen mit|nicht mit"
    r"|(must|not|cannot|only)( \w+){0,2} in class|fixed class|(muss|nicht) in klasse|classe imposee)s?\b"
)
_FACTS = {"sibling", "siblings", "cap", "leave", "requirements", "restriction", "restrictions"}
"""As a heading these mostly stand for a fact about the row: `Dietary requirements`, `May leave alone`."""
_BEFORE_LAST_PART = re.compile(r"^.*(?:\[| - |: )", re.DOTALL)
_ABSENCES = re.compile(r"\b(not available|pas disponibles?|nicht verfugbar)\b")
_MINUTES = re.compile(r"\(min\.?\)|\b(in|en) min\b", re.IGNORECASE)


@dataclass(frozen=True)
class Passed:
    """A page that holds none of the tables, and what to say about it."""

    page: Page
    remark: Fault
    named_like_a_table: bool


class Asking:
    def __init__(self, remarks: Remarks, leave_out: Collection[str]) -> None:
        self._remarks = remarks
        self._leave_out = set(map(fold, leave_out))

    def about_page(self, passed: Passed, directories: Sequence[Directory]) -> None:
        """`directories` find the rows that were read."""
        page = passed.page
        if (
            passed.named_like_a_table
            or _speaks_of_rules(page)
            or _binds_rows(page, directories)
            or _asks_about_rows(page, directories)
        ):
            self.about(page.source, passed.remark, also=(page.name, page.file, page.file_name))
        else:
            self._remarks.warnings.append(passed.remark)

    def about(self, name: str, remark: Fault, *, also: Collection[str] = ()) -> None:
        left_out = any(fold(each) in self._leave_out for each in (name, *also) if each)
        self._remarks.questions.unread.append(Unread(name, left_out))
        if not left_out:
            message = _("The plan may depend on this. {fault} Or else leave it out.", fault=remark.message)
            self._remarks.fault(Fault(message, remark.source, remark.row, remark.column))


def heads_a_rule(heading: str) -> bool:
    """Whether a column that nothing reads seems to forbid, demand or limit something."""
    parts = words(_MINUTES.sub("", heading))
    return bool(
        ((_RULES - _FACTS) | _DEMANDS | _EXTREMES).intersection(parts) or _ABSENCES.search(" ".join(parts))
    )


def pairs_rows(heading: str, texts: Sequence[str]) -> bool:
    """Whether a column that would pass for a category seems to say who must, or must not, be with whom."""
    names_somebody = not all(map(is_yes_or_no, filter(None, texts)))
    return names_somebody and bool(_PAIRINGS.search(" ".join(words(heading))))


def _speaks_of_rules(page: Page) -> bool:
    _number, header = page.rows[0]
    return not _RULES.isdisjoint(words(" ".join([page.name, page.file_name, *header])))


def _asks_about_rows(page: Page, directories: Sequence[Directory]) -> bool:
    """Whether several of its headings end in the name of a person or thing, as a survey's do."""
    _number, header = page.rows[0]
    ends = {_BEFORE_LAST_PART.sub("", heading[:500]).rstrip("]") for heading in header}
    return sum(not end.isdigit() and any(each.knows(end) for each in directories) for end in ends if end) > 1


def _binds_rows(page: Page, directories: Sequence[Directory]) -> bool:
    """Whether most of its rows pair two people or things, or set bounds to one."""
    _number, header = page.rows[0]
    needed = 2 if _BOUNDS.isdisjoint(words(" ".join(header))) else 1
    body = [list(filter(None, cells)) for _number, cells in page.rows[1:_SAMPLE_ROWS] or page.rows]
    return 2 * sum(_rows_named(cells, directories) >= needed for cells in body) > len(body)


def _rows_named(cells: Sequence[str], directories: Sequence[Directory]) -> int:
    """A number is more likely an age or a mark than an id, unless all else in its row is an id too."""
    found = {cell: next(filter(None, (each.rows_called(cell) for each in directories)), []) for cell in cells}
    only_ids = all(cell.isdigit() and rows for cell, rows in found.items())
    return len({rows[0] for cell, rows in found.items() if rows and (only_ids or not cell.isdigit())})
