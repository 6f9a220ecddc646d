"""The columns that no table takes: which to offer for mapping, which to ask about, and which to warn of."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from apps.sheets.checking import references
from apps.sheets.dataset import Fault
from apps.sheets.matching.binding import Bound
from apps.sheets.matching.context import Context
from apps.sheets.matching.mapping import question
from apps.sheets.matching.topics import is_about_a_choice
from apps.sheets.matching.unread import Asking, heads_a_rule, pairs_rows
from apps.sheets.questions import Heading
from apps.sheets.values.spelling import fold, nearest, shortened
from apps.text import _, ngettext

_SAMPLE_ROWS = 200
_FEW = 4
_FIRST_ITEM = re.compile(r"\s*[;|\n].*", re.DOTALL)


def headings_in_question(bound: Bound, bounds: Sequence[Bound]) -> Iterator[Heading]:
    """Also the headings that no table takes from this page, or all unused ones if a column is missing."""
    yield from bound.in_question
    sharing = [other for other in bounds if other.page is bound.page]
    for heading, texts in bound.others.items():
        if bound.missing or (not bound.page.converted and all(heading in each.others for each in sharing)):
            yield question(bound.table, heading, texts)


def left_aside(bound: Bound, bounds: Sequence[Bound], asking: Asking, context: Context) -> Iterator[Fault]:
    """Warns of the filled columns that no table takes from this page, and asks about possible rules."""
    sharing = [other for other in bounds if other.page is bound.page]
    if bound.missing or bound.page.converted or bound is not sharing[0]:
        return
    absent = {
        spelling: column.name
        for column in bound.table.columns
        if column.name not in bound.texts
        for spelling in (column.name, *column.aliases)
    }
    unused, beside_ids = [], {fold(f"{name} name") for name in bound.texts}
    for heading, texts in bound.others.items():
        if (
            not any(texts)
            or fold(heading) in beside_ids
            or any(heading not in other.others for other in sharing)
        ):
            continue
        near = nearest(heading, absent, likeness=0.8)
        if near and fold(near)[0] == fold(heading)[0]:  # `level` is no slip for `élève`
            message = _(
                "This heading is not known. If it means “{name}”, rename it so that it counts.",
                name=absent[near],
            )
            remark = Fault(message, bound.origin.source, column=heading)
            if bound.table.extras or bound.table.column(absent[near]).personal:
                yield remark
            else:
                asking.about(heading, remark)
        elif pairs_rows(heading, texts) if bound.table.extras else heads_a_rule(heading):
            message = _(
                "This column seems to hold a rule, but is not read as one. Give it the heading of a known "
                "column, or enter it where the template has such rules."
            )
            asking.about(heading, Fault(message, bound.origin.source, column=heading))
        elif (
            not bound.table.extras
            and not bound.table.skips_unknown
            and not is_about_a_choice(heading)
            and _names_others(bound, texts, context)
        ):
            message = _(
                "This column seems to name people or things of your files, such as “{value}”, but is not "
                "read. Give "
                "it the "
                "heading of a known column, or enter it where the template has such rules.",
                value=shortened(next(filter(None, texts))),
            )
            asking.about(heading, Fault(message, bound.origin.source, column=heading))
        elif not bound.table.extras:
            unused.append(shortened(heading))
    if unused:
        message = ngettext(
            "The column {names} is not used.",
            "The columns {names} are not used.",
            len(unused),
            names=tuple(unused),
        )
        yield Fault(message, bound.origin.source)


def recognised_headings(bound: Bound) -> Iterator[Heading]:
    """Those that the file has, and that are other words for their columns."""
    if bound.page.converted:
        return
    in_file = set(next(cells for number, cells in bound.page.rows if number == bound.header_row))
    asked = {each.text for each in bound.in_question}
    for name, heading in bound.origin.headings.items():
        if (
            heading in in_file
            and heading not in asked
            and name in bound.texts
            and fold(heading) != fold(name)
        ):
            yield replace(question(bound.table, heading, bound.texts[name]), guess=name)


def _names_others(bound: Bound, texts: Sequence[str], context: Context) -> bool:
    """Whether most cells name a row of this table, or of one that it refers to, that their own does not."""
    links = [(column.name, target) for column, target in references(bound.table)]
    links += [("id", bound.table.name), ("name", bound.table.name)] if bound.table.has_ids else []
    cells = {n: _FIRST_ITEM.sub("", text) for n, text in enumerate(texts[:_SAMPLE_ROWS]) if text}
    for table in dict.fromkeys(target for _column, target in links):
        if not (directory := context.directory(table)):
            continue
        own = [bound.texts[column] for column, target in links if target == table and column in bound.texts]
        named = [
            tuple(called)
            for n, text in cells.items()
            if not text.isdigit()
            and (called := directory.rows_called(text))
            and not any(set(called) & set(directory.rows_called(each[n])) for each in own if each[n])
        ]
        if 2 * len(named) > len(cells) and (len(named) < _FEW or len(set(named)) > 1):
            return True
    return False
