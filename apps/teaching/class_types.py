"""A class type goes by a word. When that changes, whatever names the class type follows."""

from __future__ import annotations

from apps.engine.plans import PlanRow
from apps.rounds.lines import rewrite_rows
from apps.rounds.models import Round
from apps.rounds.store import Stored
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.checking import key_of
from apps.sheets.schema import Table
from apps.teaching.models import Workload
from apps.teaching.solver.inputs.tables import LAST_YEAR, PREFERENCES, RULES, WORKLOAD
from apps.teaching.solver.inputs.vocabulary import Vocabulary


def follow_in_tables(draft: Draft) -> None:
    """A rating of the word in all courses is copied, and goes once no course has that word."""
    if not (renamed := _renamed(draft.changes_to(WORKLOAD))):
        return
    draft.read("courses", "workload")
    words = {(new["course"], old["type"]): new["type"] for old, new in renamed}
    before, in_use = Vocabulary.of(draft.before), {row["type"] for row in draft.rows(WORKLOAD)}
    known = {row["type"] for row in draft.before["workload"]}
    general = {old: new for (_course, old), new in words.items() if new not in known}
    for table in (PREFERENCES, RULES, LAST_YEAR):
        keys = set(map(key_of(table), draft.rows(table)))
        for row in draft.rows(table):
            word = before.type_of(row["course"], row["type"])
            if new := words.get((row["course"], word)) if row["course"] else general.get(word):
                _follow(draft, table, row, new, keys, keep=not row["course"] and word in in_use)
            elif not row["course"] and word not in in_use:
                heirs = (row.but({"type": new}) for (_course, old), new in words.items() if old == word)
                draft.remove(table, [row] if keys.intersection(map(key_of(table), heirs)) else [])


def follow_in_plans(round: Round, changes: Changes) -> None:
    if not (renamed := _renamed(changes)):
        return
    rows = Workload.objects.filter(pk__in=[new.pk for _old, new in renamed])
    courses = {pk: str(key) for pk, key in rows.values_list("pk", "course__key")}
    words = {(courses[new.pk], old["type"]): new["type"] for old, new in renamed if new.pk}

    def followed(row: PlanRow) -> PlanRow:
        professor, course, type, sections = row
        return professor, course, words.get((course, type), type), sections

    rewrite_rows(round, followed)


def dropped(draft: Draft) -> list[PlanRow]:
    """The class types that a draft takes from their courses, each as the course's key and the word."""
    changes = draft.changes_to(WORKLOAD)
    moved = (old for old, new in changes.changed if old["course"] != new["course"])
    rows = Workload.objects.filter(pk__in=[row.pk for row in (*changes.removed, *moved)])
    return [(str(course), word) for course, word in rows.values_list("course__key", "type")]


def _renamed(changes: Changes) -> list[tuple[Stored, Stored]]:
    return [
        (old, new)
        for old, new in changes.changed
        if old["course"] == new["course"] and old["type"] != new["type"]
    ]


def _follow(draft: Draft, table: Table, row: Stored, word: str, keys: set[object], *, keep: bool) -> None:
    """A row that names the new word already is the later of the two, and holds."""
    key = key_of(table)(row.but({"type": word}))
    if key not in keys and keep:
        draft.add(table, table.row(**row | {"type": word})).entered_by = row.entered_by
    elif key not in keys:
        draft.edit(table, row, {"type": word})
    elif not keep:
        draft.remove(table, [row])
    keys.add(key)
