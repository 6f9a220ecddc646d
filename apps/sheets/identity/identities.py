"""Finds which of a round's rows each row of a file is. Where ids, names and facts disagree, it asks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence

from apps.sheets.identity.likeness import Traits

Pair = tuple[Traits, Traits]
"""A row of the file, and the round's row that it is."""

PATTERN = 3
"""So many rows that differ in the same way are the habit of a list, and no coincidence."""
MOST_COMPARED = 20
"""Of rows that share a name or a clue. More are not compared one by one."""


class Matching:
    """Pairs what is certain, from the strongest evidence to the weakest. Position never counts."""

    def __init__(self, rows: Sequence[Traits], stored: Sequence[Traits]) -> None:
        self.pairs: list[Pair] = []
        self._rows, self._stored = dict.fromkeys(rows), dict.fromkeys(stored)
        self._counts = len(rows), len(stored)
        self._by_id = {each.id: each for each in stored}
        self._pair(self._under_one_id(lambda row, old: not (row.key and old.key) or _is_plainly(row, old)))
        self._pair_namesakes()
        self._pair_respelt()
        self._pair_corrected()

    def doubts(self) -> Iterator[tuple[Traits, list[Traits]]]:
        """Each row that is left and may be one of the round's, with those that it may be."""
        near = self._neighbours()
        by_name = _grouped((old.key, old) for old in self._stored if old.key)
        is_renumbered, ids_hold = self._is_renumbered, self._ids_hold
        for row in self._rows:
            alike = [old for old in by_name[row.key] if not (ids_hold and row.id and row.is_born_apart(old))]
            holder = self._by_id.get(row.id)
            if holder in self._stored and not is_renumbered and not _are_strangers(row, holder):
                alike.insert(0, holder)
            if is_renumbered or holder or not row.id:
                alike += (old for old in near(row) if self._may_be_corrected(row, old))
            if alike:
                yield row, list(dict.fromkeys(alike))

    # The steps

    def _pair_namesakes(self) -> None:
        """Under another id or address, a name alone is enough only in a list that is plainly the round's."""
        found = [pair for rows, stored in self._groups() for pair in _closest(rows, stored)]
        known, (rows, stored) = len(found) + len(self.pairs), self._counts
        is_same_list = (known >= 2 and 2 * known >= stored) or (known >= PATTERN and 2 * known >= rows)
        self._pair(
            (row, old)
            for row, old in found
            if is_same_list or row.agrees(old) or not (row.disagrees(old) or (row.id and old.id != old.name))
        )

    def _pair_respelt(self) -> None:
        """One `Martin Thomas` may not be `Thomas Martin`, but a list of such names is turned round."""
        alone = [(rows[0], stored[0]) for rows, stored in self._groups() if len(rows) == len(stored) == 1]
        found = [(a, b) for a, b in alone if a.is_respelt(b) and not a.has_name_of(b) and not a.disagrees(b)]
        self._pair(found if len(found) >= PATTERN else ())

    def _pair_corrected(self) -> None:
        """Where the file's ids are the round's, one of a row's name and facts may have been corrected."""
        if self._is_renumbered:
            return
        self._pair(
            self._under_one_id(lambda row, old: row.has_name_of(old) and row.has_birthday_mistyped(old))
        )
        self._pair(
            self._under_one_id(lambda row, old: row.is_thing and (row.resembles(old) or row.agrees(old)))
        )
        near = self._neighbours()

        def is_like(row: Traits, old: Traits) -> bool:
            return row.resembles(old) and not row.is_born_apart(old)

        def is_alone_like(row: Traits, old: Traits) -> bool:
            return is_like(row, old) and not any(is_like(row, each) for each in near(row) if each is not old)

        renamed = self._under_one_id(is_alone_like)
        self._pair(renamed if self._ids_hold or len(renamed) > 1 else ())

    def _may_be_corrected(self, row: Traits, old: Traits) -> bool:
        if row.is_born_apart(old):
            return False
        is_whole = 2 * (len(self.pairs) + 1) >= self._counts[1]  # so a row that it lacks has left or changed
        if row.is_thing:
            return (
                bool(row.key)
                and row.resembles(old)
                and (is_whole or row.values.get("end") == old.values.get("end"))
            )
        needed = 1 if len(self._rows) == len(self._stored) == 1 else PATTERN
        is_alike = row.agrees(old) or (row.values == old.values and row.agreement(old) >= needed)
        return row.resembles(old) or row.shares_address(old) or (is_whole and is_alike)

    # What they share

    @property
    def _is_renumbered(self) -> bool:
        return any(row.id and row.id != old.id for row, old in self.pairs)

    @property
    def _ids_hold(self) -> bool:
        return not self._is_renumbered and any(row.id for row, _old in self.pairs)

    def _under_one_id(self, fits: Callable[[Traits, Traits], bool]) -> list[Pair]:
        found = ((row, self._by_id[row.id]) for row in self._rows if row.id in self._by_id)
        return [(row, old) for row, old in found if old in self._stored and fits(row, old)]

    def _neighbours(self) -> Callable[[Traits], Iterable[Traits]]:
        """Gives the round's rows that are left and share a clue with a row."""
        by_clue = _grouped((clue, old) for old in self._stored for clue in set(old.clues()))
        return lambda row: dict.fromkeys(
            old for clue in row.clues() if len(by_clue[clue]) <= MOST_COMPARED for old in by_clue[clue]
        )

    def _groups(self) -> list[tuple[list[Traits], list[Traits]]]:
        stored = _grouped((old.key, old) for old in self._stored)
        return [(rows, stored[key]) for key, rows in _grouped((row.key, row) for row in self._rows).items()]

    def _pair(self, pairs: Iterable[Pair]) -> None:
        for row, old in list(pairs):
            if old in self._stored:
                del self._rows[row], self._stored[old]
                self.pairs.append((row, old))


def _is_plainly(row: Traits, old: Traits) -> bool:
    return row.has_name_of(old) and not row.is_born_apart(old)


def _are_strangers(row: Traits, old: Traits) -> bool:
    """With another name and another birthday, a shared id says only that the list counts from 1 too."""
    return row.is_born_apart(old) and set(row.key).isdisjoint(old.key) and not row.resembles(old)


def _closest(rows: Collection[Traits], stored: Collection[Traits]) -> list[Pair]:
    """Tells rows of one name apart by their other values."""
    pairs = _equal(rows, stored)
    taken = {each for pair in pairs for each in pair}
    rows, stored = ([each for each in side if each not in taken] for side in (rows, stored))
    if len(rows) * len(stored) > MOST_COMPARED**2:
        return pairs
    scores = {
        (row, old): (row.name == old.name, row.agrees(old), row.agreement(old))
        for row in rows
        for old in stored
        if row.key and _is_plainly(row, old)
    }
    while scores:
        best = max(scores, key=scores.__getitem__)
        rivals = [pair for pair in scores if pair != best and not set(pair).isdisjoint(best)]
        if any(scores[pair] == scores[best] for pair in rivals):
            break
        pairs.append(best)
        for pair in (best, *rivals):
            del scores[pair]
    return pairs


def _equal(rows: Iterable[Traits], stored: Iterable[Traits]) -> list[Pair]:
    """Equal rows without a name can stand for each other. Equal namesakes are two people all the same."""
    old, pairs = _grouped((each.everything, each) for each in stored), list[Pair]()
    for everything, new in _grouped(
        (each.everything, each) for each in rows if each.key or not each.id
    ).items():
        if len(new) == len(old[everything]) == 1 or not new[0].name:
            pairs += zip(new, old[everything], strict=False)
    return pairs


def _grouped(pairs: Iterable[tuple[Hashable, Traits]]) -> defaultdict[Hashable, list[Traits]]:
    groups: defaultdict[Hashable, list[Traits]] = defaultdict(list)
    for key, each in pairs:
        groups[key].append(each)
    return groups
