"""A small round of any kind in which every personal field holds a marked value, played through to its mail.

    marked = MarkedRound(organisation, owner, "holiday")  # within the organisation's scope
    for mark in marked.found_in(page): ...

The tables are marked by their schema, so a new personal column, or a new kind, is marked without a word here.
What a kind keeps outside its tables is added by its `Part`.
"""

import hashlib
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from apps.accounts.models import User
from apps.classes.teachers.answers import Answers, record_answers
from apps.classes.teachers.questions import Ask
from apps.classes.teachers.selectors import teachers_of
from apps.classes.teachers.services import add_question, set_addresses
from apps.holiday import models as holiday
from apps.holiday.families.guardians import accept_invitation, change_contact, invite_guardian
from apps.holiday.families.replies import record_replies
from apps.holiday.payments.services import record_payment
from apps.rounds.imports import services as imports
from apps.rounds.kinds import kind_named
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.models import Entity
from apps.rounds.people.services import answering, invite_participants
from apps.rounds.permissions import access_to
from apps.rounds.runs.services import start_run
from apps.rounds.services import create_round
from apps.rounds.store import Store
from apps.rounds.tables.services import edit_row
from apps.sheets.dataset import File
from apps.sheets.export.writing import table_csv
from apps.sheets.schema import EXTRAS
from apps.sheets.values.cells import Email
from apps.teaching import loads
from apps.teaching import services as teaching
from apps.teaching.models import Claim, Professor
from apps.teaching.selectors import Commitment
from tests.support import deliver_all, hand_made_plan, make_public

FURTHER_COLUMN = "Remarks"
"""What a table that keeps further columns is given. Its marks have this as their `column`."""


@dataclass(frozen=True)
class Mark:
    value: str
    """One word, address or number, which is part of no other."""
    table: str
    """A table of the schema, or the label of a model outside it, such as `holiday.Entry`."""
    column: str
    subject: str = ""
    """The participant who answers for it, as in `Participant.subject`. Empty if nobody does."""
    row: str = ""
    """The permanent key of the row that it is about. Empty if it is about several, or about none."""


class Part:
    """What is particular to a kind."""

    size = 6

    def __init__(self, marked):
        self.marked, self.round = marked, marked.round

    def group(self, table, column, row):
        """Rows of one group share their value in this column, as siblings share a guardian."""

    def subject_of(self, entity):
        return str(entity.key)

    def prepare(self):
        """Before anybody is invited."""

    def answer(self, access, subject):
        with answering(access, subject):
            pass

    def finish(self):
        """After the results have been sent."""

    def change_address(self, old, new):
        """As staff do, in the table that holds it."""
        store = Store(self.round)
        for row in store.query(old.table).filter(**{old.column: old.value}):
            table, values = store.schema[old.table], {old.column: new}
            edit_row(round=self.round, table=table, pk=row.pk, values=values, by=self.marked.owner)


class Holiday(Part):
    def group(self, table, column, row):
        return row["guardian_email"] if column.startswith("guardian_") else None

    def subject_of(self, entity):
        return entity.family.subject

    def prepare(self):
        self.question = holiday.Question.objects.create(
            round=self.round, label="Benefits", wording="Which benefits?", form="text", required=False
        )

    def answer(self, access, subject):
        family, mark = holiday.Family.objects.get(key=subject), self.marked.mark
        with answering(access, subject):
            for child in holiday.Child.objects.filter(family=family):
                reply = mark("holiday.Reply", "value", subject, str(child.key))
                record_replies(child, {self.question: reply}, access.user)
        email, name, phone = (mark("holiday.Guardian", each, subject) for each in ("email", "name", "phone"))
        invite_guardian(access=access, family=family, email=email)
        second, user = holiday.Guardian.objects.get(family=family, email=email), User.objects.get(email=email)
        accept_invitation(round=self.round, guardian=second, user=user)
        change_contact(access=access_to(self.round.pk, user), guardian=second, name=name, phone=phone)

    def finish(self):
        for family in holiday.Family.objects.filter(round=self.round):
            note = self.marked.mark("holiday.Entry", "note", family.subject)
            record_payment(
                family=family, amount=Decimal(5), day=date(2026, 5, 4), note=note, by=self.marked.owner
            )


class Teaching(Part):
    size = 12

    def answer(self, access, subject):
        professor, mark = Professor.objects.get(round=self.round, key=subject), self.marked.mark
        duties = {mark("teaching.ClaimedDuty", "description", subject, subject): Decimal(1)}
        note = mark("teaching.Claim", "note", subject, subject)
        stated = Commitment(professor.expected_credits + 1, duties, note=note)
        teaching.state(access=access, professor=professor, commitment=stated)

    def finish(self):
        for claim in Claim.objects.filter(round=self.round):
            key = str(claim.professor.key)
            reply = self.marked.mark("teaching.Claim", "reply", key, key)
            teaching.decline(
                round=self.round, pk=claim.pk, version=claim.version, reply=reply, by=self.marked.owner
            )
        loads.show(plan=hand_made_plan(self.round, "Draft"), by=self.marked.owner)
        access = access_to(self.round.pk, self.marked.owner)
        for key, load in loads.shown_loads(self.round).items():
            note = self.marked.mark("teaching.LoadReply", "note", key, key)
            professor = Professor.objects.get(round=self.round, key=key)
            loads.reply(access=access, professor=professor, seen=load.digest, accepts=False, note=note)


class Classes(Part):
    size = 26
    ASKED = "Observations"

    def group(self, table, column, row):
        return row["teacher"] if (table, column) == ("students", "teacher") else None

    def subject_of(self, entity):
        teachers = teachers_of(self.round).values()
        return next((each.key for each in teachers if str(entity.key) in each.pupils), "")

    def prepare(self):
        mark, by = self.marked.mark, self.marked.owner
        addresses = {key: mark("classes.TeacherAddress", "email", key) for key in teachers_of(self.round)}
        set_addresses(round=self.round, addresses=addresses, by=by)
        add_question(round=self.round, question=Ask(self.ASKED, asked=True, choices=(), several=False), by=by)

    def answer(self, access, subject):
        cells = {
            (pupil, self.ASKED): [self.marked.mark("students", self.ASKED, subject, pupil)]
            for pupil in teachers_of(self.round)[subject].pupils
        }
        assert not record_answers(access=access, subject=subject, answers=Answers(cells))

    def change_address(self, old, new):
        set_addresses(round=self.round, addresses={old.subject: new}, by=self.marked.owner)


PARTS = {"holiday": Holiday, "teaching": Teaching, "classes": Classes}


class MarkedRound:
    """Imported, answered by everybody, planned by hand, published and sent.

    The first three subjects have a place. A run waits, and so does a second upload of the same files.
    """

    def __init__(self, organisation, owner, kind):
        self.owner, self.kind, self.marks = owner, kind_named(kind), []
        self.round = round = create_round(organisation=organisation, kind=kind, name="Autumn", by=owner)
        self.part = PARTS.get(kind, Part)(self)
        self.files = self._import()
        self.kind.finish_sample(round)
        self.part.prepare()
        if self.kind.audience:
            self._collect_answers()
        self.plan = hand_made_plan(round, "By hand")
        make_public(self.plan, owner)
        round.refresh_from_db()
        send_outbox(round=round, by=owner)
        self.part.finish()
        deliver_all()
        self.run = start_run(round=round, by=owner, time_limit=1)
        self.upload = imports.receive(round=round, files=self.files)
        round.refresh_from_db()

    @property
    def participants(self):
        return self.kind.audience.participants(self.round) if self.kind.audience else []

    def found_in(self, text):
        """The marks that a text holds, in any case."""
        lowered = text.lower()
        return [mark for mark in self.marks if mark.value.lower() in lowered]

    def mark(self, table, column, subject="", row="", *, is_address=False):
        """Makes a value that no other round, field or row has."""
        seed = f"{self.round.pk} {self.round.kind} {len(self.marks)}"
        digest = hashlib.sha256(seed.encode()).digest()[:9]
        word = "zq" + "".join("bcdfghjklmnpqrstvwxz"[byte % 20] for byte in digest)
        if is_address or column == "email":
            value = f"{word}@example.org"
        elif "phone" in column:
            value = "07" + "".join(str(byte % 10) for byte in digest)
        else:
            value = word.title()
        self.marks.append(Mark(value, table, column, subject, row))
        return value

    def _import(self):
        tables, sample = self.kind.planner.schema.tables, self.kind.planner.sample(self.part.size, seed=1)
        for table in tables:
            self._mark_rows(table, sample[table.name])
        files = [File(f"{t.name}.csv", table_csv(t, sample[t.name])) for t in tables if sample[t.name]]
        upload = imports.receive(round=self.round, files=files)
        imports.apply(
            upload=upload, replace=False, revision=self.round.revision, overwrite_answers=False, by=self.owner
        )
        self.round.refresh_from_db()
        self._find_owners()
        personal = {(t.name, column.name) for t in tables for column in t.columns if column.personal}
        assert personal <= {(mark.table, mark.column) for mark in self.marks}, "The sample is too small."
        return files

    def _mark_rows(self, table, rows):
        for column in (each for each in table.columns if each.personal):
            values, is_address = {}, isinstance(column.cell, Email)
            for position, row in enumerate(rows):
                group = self.part.group(table.name, column.name, row) or position
                if group not in values:
                    values[group] = self.mark(table.name, column.name, is_address=is_address)
                row[column.name] = values[group]
        for row in rows if table.extras else ():
            row[EXTRAS] = row[EXTRAS] | {FURTHER_COLUMN: self.mark(table.name, FURTHER_COLUMN)}

    def _find_owners(self):
        store = Store(self.round)
        for position, mark in enumerate(self.marks):
            holders = [_entity_of(each) for each in store.query(mark.table) if mark.value in str(vars(each))]
            assert holders, f"{mark} was not imported."
            row = str(holders[0].key) if len(holders) == 1 else ""
            self.marks[position] = replace(mark, subject=self.part.subject_of(holders[0]), row=row)

    def _collect_answers(self):
        invite_participants(round=self.round, audience=self.kind.audience, note="", by=self.owner)
        deliver_all()
        for participant in self.participants:
            access = access_to(self.round.pk, User.objects.get(email=participant.email))
            self.part.answer(access, participant.subject)
        self.round.refresh_from_db()


def _entity_of(record):
    """The record itself, or else the first row that it refers to."""
    related = (getattr(record, field.name) for field in record._meta.fields if field.many_to_one)
    return next(each for each in (record, *related) if isinstance(each, Entity))
