"""What staff settle before they invite the teachers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from apps.accounts.models import User
from apps.classes.models import Question, TeacherAddress
from apps.classes.setup.selectors import Aim, School
from apps.classes.setup.services import choose_columns
from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.teachers.questions import Ask
from apps.classes.teachers.selectors import teachers_of
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.matching import headings
from apps.sheets.schema import EXTRAS
from apps.sheets.values.cells import Unreadable
from apps.sheets.values.spelling import fold
from apps.text import _


def set_addresses(*, round: Round, addresses: Mapping[str, str], by: User | None) -> None:
    """By the teachers' keys. Whoever was invited at another address loses their access at once."""
    with changing(round):
        present = teachers_of(round)
        changed = {
            key: email.lower()
            for key, email in addresses.items()
            if key in present and email.lower() != present[key].email
        }
        for key, email in changed.items():
            TeacherAddress.objects.update_or_create(round=round, teacher=key, defaults={"email": email})
        if changed:
            log(round, by, _("Changed teachers’ addresses."))


def assign_teachers(*, round: Round, column: str, by: User) -> None:
    """Takes who fills in each pupil from another column, such as their present class. Raises `BadInput`."""
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        cell = STUDENTS.column("teacher").cell
        try:
            for row in draft.rows(STUDENTS):
                if teacher := cell.parse(row[EXTRAS].get(column, "")):
                    draft.edit(STUDENTS, row, {"teacher": teacher})
        except Unreadable as error:
            raise BadInput([Fault(error.message, column=column)]) from error
        if draft.changes():
            log(round, by, _("Gave the pupils their teachers."))


def set_questions(*, round: Round, questions: Sequence[Ask], by: User) -> None:
    with locked(round):
        for each in questions:
            values = {"asked": each.asked, "choices": list(each.choices), "several": each.several}
            Question.objects.update_or_create(round=round, column=each.column, defaults=values)
        if questions:
            log(round, by, _("Changed what teachers are asked."))


def add_question(*, round: Round, question: Ask, by: User) -> None:
    """Gives the pupil list an empty column, which is evened out if it has choices. Raises `BadInput`."""
    with locked(round):
        school, column = School(round), question.column
        if not fold(column):
            raise BadInput([Fault(_("A column’s name needs a letter or a digit."))])
        if fold(column) in map(fold, school.profiles) or headings.match(STUDENTS, [column]):
            raise BadInput([Fault(_("The name “{column}” is taken. Choose another.", column=column))])
        with editing(round, EnteredBy.STAFF, ids="code") as draft:
            for row in draft.rows(STUDENTS):
                draft.edit(STUDENTS, row, {EXTRAS: {column: ""}})
        set_questions(round=round, questions=[question], by=by)
        if question.choices and school.has_chosen:
            choose_columns(round=round, aims=school.aims | {column: Aim("category")}, by=by)
