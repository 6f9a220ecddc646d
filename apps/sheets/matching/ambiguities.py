"""Settles a name that fits several rows by the user's answer, and else asks for one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice

from apps.sheets.dataset import Row
from apps.sheets.matching.binding import Bound
from apps.sheets.questions import ALL_ROWS, NEW, SAME, Ambiguity, Candidate, Mention
from apps.sheets.remarks import Remarks
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Reference, item_of
from apps.sheets.values.spelling import shortened
from apps.text import Names, Ref, _, say

_MOST_ASKED = 40
"""Open questions at a time, and rows or candidates in each. The next reading asks the rest."""
_MOST_FACTS = 3


class Ambiguities:
    def __init__(self, answers: Mapping[str, str], remarks: Remarks, names: Names) -> None:
        self._answers, self._remarks, self._names = answers, remarks, names
        self._asked: dict[str, Ambiguity] = {}
        self._open: Counter[str] = Counter()

    def of_reference(
        self, bound: Bound, column: str, index: int, value: str, table: Table | None, rows: Sequence[Row]
    ) -> str | None:
        """The id of the one among these rows of `table` that a cell means, if the user has said.

        In a form's export a child and their wishes share a row, which leaves nothing to ask.
        """
        here = bound.origin.source, bound.numbers[index]
        if table is not bound.table and (same := [r for r in rows if (r.origin.source, r.number) == here]):
            return str(same[0]["id"])
        own = f"{bound.table.name}.{column}.{bound.numbers[index]}:{value}"
        common = f"{bound.table.name}.{column}:{value}"
        given = (self._answers.get(own), self._answers.get(common))
        answer = next((id for id in given if id and any(row["id"] == id for row in rows)), None)
        if self._has_room(common, answered=answer is not None, for_row=own in self._answers):
            if common not in self._asked:
                self._ask(common, bound, column, index, value, self._candidates(table, rows))
            self._mention(common, own, bound, index, answered=answer is not None)
        return answer

    def of_row(self, bound: Bound, row: Row, alike: Sequence[Row]) -> str:
        """The id of the round's row that this one is, or `NEW`. Until the user has said, it is a fault."""
        table = bound.table
        title = row.get("name") or say(table.title_of(row), self._names)
        key = f"{table.name}.id.{row.number}:{title}"
        candidates = partial(self._candidates, table, alike, beside=row)
        column = "name" if "name" in bound.texts else next(iter(bound.texts))
        answer = self._same_or_new(key, bound, row, column, title, [each["id"] for each in alike], candidates)
        if answer is None:
            self._refuse(row, column, title, (self._with_id(table, r) for r in alike))
        return answer or NEW

    def of_word(self, bound: Bound, row: Row, column: str, words: Sequence[str]) -> str:
        """The same for a word of a key. One answer holds wherever the file has it in place of those."""
        key = f"{bound.table.name}.{column}.{'|'.join(words)}:{row[column]}"
        answer = self._same_or_new(
            key, bound, row, column, row[column], words, lambda: map(Candidate, words, words)
        )
        if answer is None:
            self._refuse(row, column, row[column], words)
        return answer or NEW

    def _same_or_new(
        self,
        key: str,
        bound: Bound,
        row: Row,
        column: str,
        value: str,
        ids: Sequence[str],
        candidates: Callable[[], Iterable[Candidate]],
    ) -> str | None:
        answer = self._answers.get(key, self._answers.get(ALL_ROWS))
        if answer not in (NEW, *ids):
            answer = ids[0] if answer == SAME and len(ids) == 1 else None
        if key not in self._asked and self._has_room(key, answered=key in self._answers, for_row=True):
            index = bound.numbers.index(row.number or 0)
            same = [
                Candidate(each.id, say(_("The same as {row}", row=each.description))) for each in candidates()
            ]
            self._ask(
                key,
                bound,
                column,
                index,
                value,
                [*same, Candidate(NEW, say(_("Different: add it as a new row")))],
            )
            self._mention(key, key, bound, index, answered=key in self._answers)
        return answer

    def _refuse(self, row: Row, column: str, name: str, others: Iterable[str]) -> None:
        message = _(
            "Is “{name}” the same as {others} in the round, or different? Answer the question about it.",
            name=name,
            others=" / ".join(islice(others, _MOST_FACTS)),
        )
        self._remarks.fault(row.fault(column, message, name), cause=_("row {number}", number=str(row.number)))

    def _has_room(self, key: str, *, answered: bool, for_row: bool) -> bool:
        if answered:
            return for_row or key not in self._asked or len(self._asked[key].mentions) < _MOST_ASKED
        return self._open[key] < _MOST_ASKED if key in self._open else len(self._open) < _MOST_ASKED

    def _ask(
        self, key: str, bound: Bound, column: str, index: int, value: str, candidates: list[Candidate]
    ) -> None:
        self._asked[key] = Ambiguity(
            key, bound.origin.source, bound.heading(column, index), value, candidates
        )
        self._remarks.questions.names.append(self._asked[key])

    def _mention(self, key: str, own: str, bound: Bound, index: int, *, answered: bool) -> None:
        mentions = self._asked[key].mentions
        if mentions and mentions[-1].key == own:  # the rows made from one wide row share its cells
            return
        cells = (texts[index] for texts in (bound.texts | bound.others).values())
        mentions.append(Mention(own, bound.numbers[index], shortened(" · ".join(filter(None, cells)), 100)))
        if not answered:
            self._open[key] += 1

    def _candidates(
        self, table: Table | None, rows: Sequence[Row], beside: Row | None = None
    ) -> list[Candidate]:
        """Each row with the first few facts in which it differs from the others and the one `beside` them."""
        rows = rows[:_MOST_ASKED]
        facts = [dict(self._facts(table, row)) if table else {} for row in (*rows, *filter(None, [beside]))]
        candidates = []
        for row, own in zip(rows, facts, strict=False):
            named = self._with_id(table, row)
            telling = [
                say(_("{column}: {value}", column=label, value=shortened(text)))
                for label, text in own.items()
                if text and text not in self._title(table, row) and any(f.get(label) != text for f in facts)
            ]
            if not telling and row.number:
                telling = [row.origin.source, say(_("row {number}", number=str(row.number)))]
            candidates.append(Candidate(row["id"], " · ".join([named, *telling[:_MOST_FACTS]])))
        return candidates

    def _title(self, table: Table | None, row: Row) -> str:
        return row.get("name") or (say(Ref(table.name, row["id"]), self._names) if table else "")

    def _with_id(self, table: Table | None, row: Row) -> str:
        return say(_("{name} (id {id})", name=self._title(table, row), id=row["id"]))

    def _facts(self, table: Table, row: Row) -> Iterator[tuple[str, str]]:
        for column in table.columns:
            value = row.get(column.name)
            if isinstance(column.cell, Reference) and value:
                value = Ref(column.cell.table, value)
            if column.name != "id" and not (
                isinstance(value, tuple) and isinstance(item_of(column.cell), Reference)
            ):
                yield say(column.label), say(value, self._names)
        yield from row.get(EXTRAS, {}).items()
