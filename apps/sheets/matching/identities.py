"""Gives an id to each row that has none: that of its namesake in the round, else a new one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, takewhile

from apps.sheets.dataset import Fault, Row
from apps.sheets.matching.directory import name_key
from apps.sheets.schema import Table
from apps.sheets.values.cells import Id, Unreadable
from apps.text import _


def match_to_existing(
    rows: Sequence[Row],
    existing: Sequence[Row],
    compared: Sequence[str],
    ask: Callable[[Row, Sequence[Row]], str | None],
) -> list[Fault]:
    """Rows of one name are told apart by their values in the `compared` columns, never by position.

    Where those do not tell, `ask` gives the id of the namesake, an empty one for none, or no answer.
    """
    claimed = {row["id"] for row in rows}
    namesakes = _by_name([row for row in existing if row["id"] not in claimed])
    faults: list[Fault] = []
    for name, group in _by_name([row for row in rows if not row["id"]]).items():
        group, candidates = _pair_equals(group, namesakes.get(name, []), compared)
        if name and group and candidates:
            _pair_closest(group, candidates, compared)
            for row in group if candidates else ():
                if (answer := ask(row, candidates)) is None:
                    faults.append(_undecided(row, candidates))
                else:
                    row["id"] = answer
    return faults


def number(rows: Sequence[Row], existing: Sequence[Row]) -> set[str]:
    """Gives the rows that are left the free numbers from 1, and returns those."""
    used = {row["id"] for row in (*rows, *existing)}
    free = (id for id in map(str, count(1)) if id not in used)
    given = set()
    for row in rows:
        if not row["id"]:
            row["id"] = next(free)
            given.add(row["id"])
    return given


def implied(table: Table, texts: Iterable[str]) -> list[Row]:
    """A row for each distinct name, which is its id too."""
    names: dict[tuple[str, ...], str] = {}
    for text in texts:
        with suppress(Unreadable):  # the column that holds the text reports it
            names.setdefault(name_key(text), Id().parse(text))
    return [table.row(id=name, name=name) for key, name in names.items() if key]


def renamed(rows: Sequence[Row], existing: Sequence[Row]) -> Iterator[Fault]:
    """A list that was numbered afresh would hand one person's wishes and places to another."""
    names = {row["id"]: row.get("name") for row in existing}
    for row in rows:
        old, new = names.get(row["id"]), row.get("name")
        if old and new and old != new and set(name_key(old)).isdisjoint(name_key(new)):
            message = _(
                "Until now, id {id} was “{old}”. Check that this is the same one.", id=row["id"], old=old
            )
            yield row.fault("name", message, new)


def nameless(rows: Sequence[Row]) -> Iterator[Fault]:
    """Lists are often numbered further than they are filled."""
    last = sum(1 for _row in takewhile(lambda row: not row["name"], reversed(rows)))
    if 0 < last < len(rows):
        message = _(
            "From here on the rows have no name. They count all the same, so delete any that are unused."
        )
        yield rows[-last].fault("name", message)


def _by_name(rows: Sequence[Row]) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[name_key(row.get("name") or "")].append(row)
    return groups


def _facts(row: Row, compared: Sequence[str]) -> tuple[object, ...]:
    values = (row.get(name) for name in compared)
    return tuple(frozenset(value.items()) if isinstance(value, dict) else value for value in values)


def _pair_equals(
    rows: list[Row], candidates: list[Row], compared: Sequence[str]
) -> tuple[list[Row], list[Row]]:
    """Pairs rows that are the same in everything, and returns the others of both sides."""
    old: defaultdict[object, list[Row]] = defaultdict(list)
    new: defaultdict[object, list[Row]] = defaultdict(list)
    for side, members in ((old, candidates), (new, rows)):
        for row in members:
            side[_facts(row, compared)].append(row)
    for facts in new.keys() & old.keys():
        # Equal nameless rows can stand for each other. Equal namesakes are two people all the same.
        if len(new[facts]) == len(old[facts]) == 1 or not new[facts][0].get("name"):
            for row, match in zip(new[facts], old[facts], strict=False):
                row["id"] = match["id"]
    taken = {row["id"] for row in rows}
    return [row for row in rows if not row["id"]], [row for row in candidates if row["id"] not in taken]


def _pair_closest(rows: list[Row], candidates: list[Row], compared: Sequence[str]) -> None:
    """Pairs and takes out a row and a candidate that agree with each other more than with anyone else."""
    while rows and candidates and len(rows) * len(candidates) <= 400:
        scores = {
            (r, c): _agreement(row, old, compared)
            for r, row in enumerate(rows)
            for c, old in enumerate(candidates)
        }
        r, c = max(scores, key=scores.__getitem__)
        if any(score == scores[r, c] and (x == r) != (y == c) for (x, y), score in scores.items()):
            break
        rows.pop(r)["id"] = candidates.pop(c)["id"]


def _undecided(row: Row, candidates: Sequence[Row]) -> Fault:
    message = _(
        "More than one row is called “{name}”, and nothing tells which is the one with id {ids}. "
        "Add a column “id” and fill it in for these rows.",
        name=row["name"],
        ids=" / ".join(candidate["id"] for candidate in candidates[:6]),
    )
    return row.fault("name", message, row["name"])


def _agreement(row: Row, other: Row, compared: Sequence[str]) -> int:
    pairs = zip(_facts(row, compared), _facts(other, compared), strict=True)
    return sum(
        len(a & b) if isinstance(a, frozenset) and isinstance(b, frozenset) else a == b for a, b in pairs
    )
