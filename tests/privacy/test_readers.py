"""Each value reaches only those whom its column's declaration names."""

from collections import defaultdict

import pytest
from django.conf import settings

from apps.sheets.readers import OWN, PUBLIC
from tests.privacy.crawl import EVERY_ROW, MarkedWorld, crawl
from tests.privacy.marked import Classes

LIKE_COLUMNS = {
    ("holiday.Guardian", "name"): ("children", "guardian_name"),
    ("holiday.Guardian", "email"): ("children", "guardian_email"),
    ("holiday.Guardian", "phone"): ("children", "guardian_phone"),
    ("teaching.ClaimedDuty", "description"): ("duties", "description"),
}
OUTSIDE_THE_SCHEMA = {
    ("holiday.Reply", "value"): {OWN},
    ("holiday.Reply", "ticked"): {OWN, "providers"},
    ("holiday.Entry", "note"): {OWN},
    ("teaching.Claim", "note"): {OWN},
    ("teaching.Claim", "reply"): {OWN},
    ("teaching.LoadReply", "note"): {OWN},
    ("classes.TeacherAddress", "email"): {OWN},
    ("students", Classes.ASKED): {OWN},
    ("students", "Info"): {OWN},
}
"""Who reads what no column holds. Whatever is neither here nor declared is for staff alone."""
IN_PLANS = {(table, "name") for table in ("children", "professors", "students", "lecturers")}
"""The personal columns that plans show, and reviewers therefore read."""


def declarations(schema):
    declared = {(t.name, c.name): {each.key for each in c.readers} for t in schema.tables for c in t.columns}
    alike = {field: declared[column] for field, column in LIKE_COLUMNS.items() if column in declared}
    return defaultdict(set, declared | alike | OUTSIDE_THE_SCHEMA)


def rights_of(viewer, mark, readers, is_personal):
    """Which of the readers the viewer is, for this value. An impersonal one goes by its column alone."""
    rights = set()
    for key, rows in ({PUBLIC: EVERY_ROW} | viewer.reads).items():
        about = mark.subject if key == OWN else mark.row or mark.subject
        if key in readers and (rows is EVERY_ROW or about in rows or not is_personal):
            rights.add(key)
    return rights


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_value_is_found_only_where_its_column_allows(kind, owner, signed_in, settings):
    settings.API_RATE = 1_000_000
    world = MarkedWorld(owner, kind)
    schema = world.store.schema
    declared, leaks, found = declarations(schema), defaultdict(set), defaultdict(set)
    for viewer, where, text in crawl(world, signed_in):
        for mark in world.marked.found_in(text):
            column = mark.table, mark.column
            is_personal = mark not in world.marked.impersonal
            rights = {"staff"} if viewer.is_staff else rights_of(viewer, mark, declared[column], is_personal)
            if viewer.name == "reviewer" and (not is_personal or column in IN_PLANS):
                continue
            found[column] |= rights
            if not rights:
                leaks[f"{mark.table}.{mark.column} is in: {where}"].add(viewer.name)
    assert not leaks, "\n".join(f"{leak}, for {sorted(viewers)}" for leak, viewers in leaks.items())

    # A crawl that read nothing would find no leak either, and a declaration may also name too many.
    personal = {(mark.table, mark.column) for mark in world.marked.marks if mark.subject}
    unmet = {column: ({"staff"} | declared[column]) - found[column] for column in personal}
    assert {column: readers for column, readers in unmet.items() if readers} == {}
