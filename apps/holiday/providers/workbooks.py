from __future__ import annotations

from collections.abc import Sequence

from django.utils.translation import gettext

from apps.holiday.models import Question
from apps.holiday.providers.selectors import Attendance, Statement
from apps.sheets.export.writing import plain_workbook
from apps.sheets.values.dates import as_end
from apps.text import say


def attendance_workbook(lists: Sequence[Attendance], questions: Sequence[Question]) -> bytes:
    header = [
        gettext("Activity"),
        gettext("Begins"),
        gettext("Ends"),
        gettext("Meeting place"),
        gettext("Child"),
        gettext("Age"),
    ]
    header += [gettext("In an emergency"), gettext("Notes"), *(each.label for each in questions)]
    rows = [
        [
            *(str(at.activity), at.begin, as_end(at.end), at.activity.place),
            *(
                each.name,
                each.age,
                "; ".join(" ".join(contact).strip() for contact in each.contacts),
                each.notes,
            ),
            *(say(reply) for _label, reply in each.replies),
        ]
        for at, attendees in ((one.occurrence, one.attendees) for one in lists)
        for each in attendees
    ]
    return plain_workbook([(gettext("Attendance"), header, rows)])


def statements_workbook(statements: Sequence[Statement]) -> bytes:
    totals = [[each.provider, len(each.items), each.places, each.total] for each in statements]
    items = [
        [each.provider, str(i.occurrence.activity), i.occurrence.begin, i.children, i.fixed, i.each, i.amount]
        for each in statements
        for i in each.items
    ]
    prices = [gettext("Fixed price"), gettext("Price per child"), gettext("Owed")]
    return plain_workbook(
        [
            (
                gettext("Providers"),
                [gettext("Provider"), gettext("Occurrences"), gettext("Places"), gettext("Owed")],
                totals,
            ),
            (
                gettext("Occurrences"),
                [gettext("Provider"), gettext("Activity"), gettext("Begins"), gettext("Children"), *prices],
                items,
            ),
        ]
    )
