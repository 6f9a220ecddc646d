"""What follows for the teachers when the pupil list, which names them, is changed."""

from __future__ import annotations

from collections.abc import Mapping

from apps.classes.models import TeacherAddress
from apps.classes.teachers.selectors import Teacher, listed_teachers, pupil_cells
from apps.rounds.admission import rename_subject
from apps.rounds.models import Round
from apps.rounds.tables.changes import Changes
from apps.sheets.schema import EXTRAS
from apps.sheets.values.names import is_one_name

Teachers = Mapping[str, Teacher]


def follow_pupil_list(round: Round, changes: Changes) -> None:
    added = {row.pk for row in changes.added}
    earlier_rows = [*(old for old, _new in changes.changed), *changes.removed]
    now = pupil_cells(round)
    before = {pk: cells for pk, cells in now.items() if pk not in added}
    before |= {row.pk: (row.key, row["teacher"], row[EXTRAS].items()) for row in earlier_rows if row.pk}
    earlier, present = listed_teachers(round, before.values()), listed_teachers(round, now.values())
    _update_typed_addresses(round, earlier, present)
    _follow_corrected_names(round, earlier, present)


def _follow_corrected_names(round: Round, earlier: Teachers, present: Teachers) -> None:
    """A teacher's key follows from their name. With the same address and pupils, it is still them."""
    new = {each.email: each for key, each in present.items() if each.email and key not in earlier}
    for was in (each for key, each in earlier.items() if key not in present):
        if (now := new.get(was.email)) and set(was.pupils).intersection(now.pupils):
            rename_subject(round, was.key, new.pop(was.email).key)


def _update_typed_addresses(round: Round, earlier: Teachers, present: Teachers) -> None:
    """A typed address stands in for the one that the list had then, until the list has a new one."""
    for typed in TeacherAddress.objects.filter(round=round, teacher__in=list(earlier)):
        was = earlier[str(typed.teacher)]
        if was.key in present:
            if present[was.key].email not in ("", was.email):
                typed.delete()
        elif key := _new_key(was, present):
            TeacherAddress.objects.update_or_create({"email": typed.email}, round=round, teacher=key)
            typed.delete()


def _new_key(was: Teacher, present: Teachers) -> str | None:
    """A teacher's key changes when a namesake comes or goes."""
    same = (each for each in present.values() if each.email == was.email and is_one_name(each.name, was.name))
    return next((each.key for each in same), None)
