"""Reads a row for each person, with their choices side by side or in one cell, as a row for each choice."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.formats import limits
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.topics import is_about_a_choice
from apps.sheets.remarks import quoted
from apps.sheets.schema import Column
from apps.sheets.shapes.direction import speaks_of_ranking
from apps.sheets.shapes.forms import bookkeeping, is_about_the_answer, matrices_in, with_person
from apps.sheets.shapes.ranks import (
    SPANS,
    Rank,
    other_words,
    rank_of,
    ranks_in,
    says_when,
    span_in,
    speaks_of_choices,
)
from apps.sheets.shapes.repeats import without_earlier_answers
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, shortened, words
from apps.text import _

CHOICE_HEADINGS = tuple((f"choice {rank}", _("Choice {rank}", rank=rank)) for rank in range(1, 7))
"""The `Table.wide_headings` that go with `ranked_choices`."""

NO_CHOICE = {
    *(
        "",
        "none",
        "nothing",
        "nochoice",
        "nopreference",
        "na",
        "notinterested",
        "notattending",
        "notavailable",
    ),
    *("absent", "absente", "aucun", "aucune", "rien", "pasdisponible", "kein", "keine", "keiner", "nichts"),
}

REFUSAL = re.compile(
    r"\b(not|never|avoid|dislikes?|least|cannot|unable|pas|jamais|eviter|nicht|keinesfalls)\b"
)
_WHEN = {*"|".join(SPANS.values()).split("|"), "date", "datum", "weekday", "wochentag"}
_SEPARATORS = (
    re.compile(r"[;|\n>]"),
    re.compile(r"[;|\n>,]"),
    re.compile(r"[;|\n>,/]|\s(?=[0-9]{1,2}[.)]\s)"),
)
_TICK_ALL = re.compile(r"\b(tick|check|select|choose) (all|any)\b|cochez|ankreuzen", re.IGNORECASE)
_NUMBERED = re.compile(r"^[0-9]{1,2}[.):]\s+")


@dataclass(frozen=True)
class Choosable:
    """What can be chosen, in the tables that have been read."""

    directories: Sequence[Directory]

    @classmethod
    def among(cls, tables: Iterable[str], context: Context) -> Choosable:
        return cls(list(filter(None, map(context.directory, tables))))

    def knows(self, text: str) -> bool:
        return any(each.knows(text) for each in self.directories)

    def items_in(self, text: str) -> list[str]:
        """`Kites; Drums` are two, unless that is the name of one."""
        if fold(text) in NO_CHOICE:
            return []
        if not self.directories or self.knows(text):
            return [text]
        splits = [
            [_NUMBERED.sub("", p) for each in by.split(text) if (p := each.strip())] for by in _SEPARATORS
        ]
        best = max(splits, key=lambda parts: (sum(map(self.knows, parts)) / (len(parts) or 1), -len(parts)))
        return best if any(map(self.knows, best)) else [text]


def ranked_choices(
    given: Sheet, context: Context, who: Column, options: Choosable, names: tuple[str, str]
) -> Sheet | None:
    """Gives the column `who`, and then those of the choice and its rank, with these `names`.

    The other columns stay, to be mapped by hand or reported as unused. None if no column holds choices.
    """
    sheet, person = with_person(given, who, context)
    items_in = cache(options.items_in)
    by_heading = _by_heading(sheet, options, items_in)
    others = {
        p: rank for p, rank in _by_values(sheet, person, options, items_in).items() if p not in by_heading
    }
    if not (ranked := by_heading | _in_rank(sheet, others, by_heading, context)):
        return None
    listing = [p for p in ranked if any(len(items_in(text)) > 1 for text in sheet.column(p))]
    has_later = {p: any(each.rank > ranked[p].rank for each in ranked.values()) for p in listing}
    ordered = {
        p
        for p in listing
        if not has_later[p] and ranked[p].rank == 1 and _is_ranking(sheet, p, items_in, context)
    }
    when = [p for p, heading in enumerate(sheet.header) if p not in ranked and fold(heading) in _WHEN]
    if person is not None and (len(ranked) > 1 or listing or bookkeeping(sheet)):
        sheet = latest_answers(sheet, context, who, person, ranked, when, options)
    kept = [p for p in range(len(sheet.header)) if p not in (*ranked, *others, *when, *bookkeeping(sheet))]
    limits.check_shape(
        sheet.source, sum(len(items_in(c[p])) for _n, c in sheet.rows for p in ranked), len(kept) + 3
    )
    rows = []
    for number, cells in sheet.rows:
        front = [Placed(cells[p], sheet.header[p]) if p == person else cells[p] for p in kept]
        day = [f"{sheet.header[p]} {cells[p]}" if len(cells[p]) < 3 else cells[p] for p in when if cells[p]]
        for p, (rank, rest) in ranked.items():
            heading, hint = sheet.header[p], " ".join([rest, *day]).strip()
            for n, item in enumerate(items_in(cells[p])):
                place = rank + n if p in ordered else rank
                rows.append((number, [*front, Placed(item, heading, hint), Placed(str(place), heading)]))
    note = _(
        "Each row is one person’s answer, with their choices under {headings}.",
        headings=quoted(sheet.header[p] for p in ranked),
    )
    context.remarks.note(sheet.source, note)
    header = [who.name if p == person else sheet.header[p] for p in kept]
    return Sheet(sheet.source, sheet.name, [*header, *names], rows)


def _by_heading(sheet: Sheet, options: Choosable, items_in: Callable[[str], list[str]]) -> dict[int, Rank]:
    """`Why is this your first choice?` names a rank too, but its cells name nothing to choose."""
    rows = (pair for matrix in matrices_in(sheet.header, options.knows).values() for pair in matrix.items())
    rated = {p for p, title in rows if options.knows(title) and not rank_of(title)}
    found = {
        p: rank
        for p, rank in ranks_in(sheet.header).items()
        if p not in rated and not is_about_a_choice(rank.rest)
    }
    known = defaultdict[str, bool](bool)
    for p, (_rank, rest) in found.items():
        known[rest] |= any(options.knows(item) for text in set(sheet.column(p)) for item in items_in(text))
    if not any(known.values()):
        return found
    return {p: rank for p, rank in found.items() if known[rank.rest] or not rank.rest or says_when(rank.rest)}


def _by_values(
    sheet: Sheet, person: int | None, options: Choosable, items_in: Callable[[str], list[str]]
) -> dict[int, Rank]:
    """Columns such as `Monday`, `Block 2` or `Rank the activities`, whose cells name things to choose."""
    found = {}
    for p, heading in enumerate(sheet.header):
        wording = " ".join(words(heading[:300]))
        if (
            p == person
            or is_about_the_answer(heading)
            or is_about_a_choice(wording)
            or REFUSAL.search(wording)
        ):
            continue
        items = [item for text in set(sheet.column(p)) for item in items_in(text)]
        may_be_number = speaks_of_choices(heading)
        if 2 * sum(options.knows(item) and (may_be_number or not item.isdigit()) for item in items) > len(
            items
        ):
            found[p] = Rank(1, other_words(heading))
    numbered = {p: rank_of(re.sub(r"^\D+(?=[0-9]+$)", "", sheet.header[p])) for p in found}
    is_counted = list(numbered.values()) == list(range(1, len(found) + 1)) and not any(
        span_in(sheet.header[p]) for p in found
    )
    return {p: Rank(rank, "") for rank, p in enumerate(found, 1)} if is_counted else found


def _in_rank(
    sheet: Sheet, others: dict[int, Rank], ranked: dict[int, Rank], context: Context
) -> dict[int, Rank]:
    """`Favourite` and `Otherwise` hold choices, but do not say which. Those of `Monday` need no rank."""
    doubtful = [p for p, (_rank, rest) in others.items() if not says_when(rest) and (rest or ranked)]
    if not doubtful or len(others) + len(ranked) == 1:
        return others
    names = [sheet.header[p] for p in doubtful]
    doubt = Fault(
        _("There seem to be choices under {headings}. How do they count?", headings=quoted(names)),
        sheet.source,
    )
    options = {
        "ranked": _("As further ranks, from left to right"),
        "equal": _("As first choices"),
        "leave-out": _("Leave it out"),
    }
    chosen = context.remarks.ask(f"choices:{'|'.join(names)}", doubt, options, lasting=True)
    if chosen == "leave-out":
        return {p: rank for p, rank in others.items() if p not in doubtful}
    last = max((rank for rank, _rest in ranked.values()), default=0)
    return others | {
        p: Rank(last + n, others[p].rest) for n, p in enumerate(doubtful, 1) if chosen == "ranked"
    }


def _is_ranking(sheet: Sheet, position: int, items_in: Callable[[str], list[str]], context: Context) -> bool:
    """Tick boxes give a list too, but always in the form's order."""
    heading, texts = sheet.header[position], set(sheet.column(position))
    pairs = {pair for text in texts for pair in combinations(items_in(text)[:20], 2)}
    varies = any((second, first) in pairs for first, second in pairs if first != second)
    guess = "ranking" if varies or speaks_of_ranking(heading) or any(map(_NUMBERED.match, texts)) else None
    guess = guess or ("equal" if _TICK_ALL.search(heading) else None)
    example = shortened(max(sorted(texts), key=lambda text: len(items_in(text))))
    doubt = Fault(_("Is “{value}” in order of preference?", value=example), sheet.source, column=heading)
    options = {"ranking": _("Yes, the first is the best"), "equal": _("No, all are wished alike")}
    return (
        context.remarks.ask(f"order:{shortened(heading)}", doubt, options, guess=guess, lasting=True)
        != "equal"
    )


def latest_answers(
    sheet: Sheet,
    context: Context,
    who: Column,
    person: int,
    ranked: Iterable[int],
    when: Sequence[int],
    options: Choosable,
) -> Sheet:
    people = context.directory(getattr(who.cell, "table", ""))

    def whose(cells: list[str]) -> Hashable:
        called = people.rows_called(cells[person]) if people else ()
        return len(called) == 1 and (called[0], *(fold(cells[p]) for p in when))

    def covers(cells: list[str]) -> set[Hashable]:
        filled = [p for p in ranked if cells[p]]
        if bookkeeping(sheet):
            return set(filled)
        return {(p, day) for p in filled for day in set(_days_of(cells[p], options)) or [None]}

    return without_earlier_answers(sheet, person, context.remarks, whose=whose, covers=covers)


def _days_of(text: str, options: Choosable) -> Iterator[Hashable]:
    for directory in options.directories:
        rows = (directory.rows[ref.id] for ref in directory.rows_called(text))
        yield from (row["begin"].date() for row in rows if row.get("begin"))
