"""Occurrences that `next` and `previous` link into chains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.sheets.dataset import Fault, Row
from apps.text import Ref, _


def chains(occurrences: Sequence[Row]) -> list[tuple[str, ...]]:
    """Every chain from its first occurrence to its last. An occurrence without links is a chain of one."""
    following = {earlier: later for earlier, later, _row, _column in _links(occurrences)}
    followers = set(following.values())
    found = []
    placed: set[str] = set()
    # Heads come first. What is left after them lies on a loop, which rows edited one by one can form.
    for start in sorted((row["id"] for row in occurrences), key=followers.__contains__):
        chain, current = [], start
        while current is not None and current not in placed:
            placed.add(current)
            chain.append(current)
            current = following.get(current)
        if chain:
            found.append(tuple(chain))
    return found


def chain_faults(occurrences: Sequence[Row]) -> Iterator[Fault]:
    """Forks and loops, each at the cell that makes it."""
    following: dict[str, str] = {}
    preceding: dict[str, str] = {}
    for earlier, later, row, column in _links(occurrences):
        if following.get(earlier) == later:
            continue
        first, second = Ref("occurrences", earlier), Ref("occurrences", later)
        if earlier in following:
            message = _(
                "Occurrence {first} is followed by both {other} and {second}. A chain cannot fork.",
                first=first,
                second=second,
                other=Ref("occurrences", following[earlier]),
            )
        elif later in preceding:
            message = _(
                "Occurrence {second} follows both {other} and {first}. Two chains cannot join.",
                first=first,
                second=second,
                other=Ref("occurrences", preceding[later]),
            )
        elif (onward := _onward(later, following))[-1] == earlier:
            message = _(
                "Occurrences {loop} follow each other in a loop. Leave the link of the last one empty.",
                loop=tuple(Ref("occurrences", each) for each in onward),
            )
        else:
            following[earlier], preceding[later] = later, earlier
            continue
        yield row.fault(column, message)


def _onward(start: str, following: dict[str, str]) -> list[str]:
    path = [start]
    while path[-1] in following:
        path.append(following[path[-1]])
    return path


def _links(occurrences: Sequence[Row]) -> Iterator[tuple[str, str, Row, str]]:
    """Each link as (earlier, later) with its cell. An occurrence that names itself has none."""
    known = {row["id"] for row in occurrences}
    for row in occurrences:
        if row["next"] in known and row["next"] != row["id"]:
            yield row["id"], row["next"], row, "next"
        if row["previous"] in known and row["previous"] != row["id"]:
            yield row["previous"], row["id"], row, "previous"
