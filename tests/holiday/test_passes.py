import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader
from pypdf.generic import ContentStream

from apps.holiday.bookings import documents
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.models import EnteredBy
from apps.rounds.tables.saving import editing
from tests.documents import pages_of
from tests.holiday.season import Parent, child, page
from tests.support import words_on

NAMES = {
    "Nguyễn Łukasz": "NotoSans",
    "Αλέξανδρος": "NotoSans",
    "Мария Әлия": "NotoSans",
    "王小明 陳": "NotoSansCJK",
    "山田 さくら": "NotoSansCJK",
    "김민준": "NotoSansCJK",
    "محمد الخطيب": "NotoSansArabic",
    "דוד כהן": "NotoSansHebrew",
    "கார்த்திக்": "NotoSansTamil",
    "प्रिया शर्मा": "NotoSansDevanagari",
    "สมชาย น้ำใจ": "NotoSansThai",
    "ኃይሌ": "NotoSansEthiopic",
}


def pass_with(live, **values):
    with editing(live, EnteredBy.STAFF) as draft:
        draft.edit(CHILDREN, draft.row(CHILDREN, child(live, "lia").pk), values)
    parent = Parent(live, "lia")
    return parent.get(parent.childs("pass")).content


def glyphs_in(content):
    """The number of each glyph that is drawn. A font's box for an unknown letter is number 0."""
    reader = PdfReader(io.BytesIO(content))
    for operands, operator in ContentStream(reader.pages[0].get_contents(), reader, "bytes").operations:
        for part in {b"TJ": operands and operands[0], b"Tj": operands}.get(operator, ()):
            if isinstance(part, bytes):
                yield from (int.from_bytes(part[at : at + 2]) for at in range(0, len(part), 2))


def test_a_name_is_printed_in_any_script(live):
    for name, font in NAMES.items():
        content = pass_with(live, name=name)
        fonts = PdfReader(io.BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
        assert any(font in each.get_object()["/BaseFont"] for each in fonts), name
        assert min(glyphs_in(content)) > 0, name


def test_each_letter_that_no_font_has_is_a_box(live):
    assert list(glyphs_in(pass_with(live, name="Lia 𓀀𓀁"))).count(0) == 2


@pytest.mark.parametrize("name", ['#read("base.typ")', "*Lia* _R_ $x$ @a <b> // \\ [", '"}, {"'])
def test_a_name_is_never_taken_for_markup(live, name):
    assert name in pages_of(pass_with(live, name=name))[0]


def test_a_phone_number_keeps_its_order_after_a_name_from_right_to_left(live):
    content = pass_with(live, guardian_name="محمد الخطيب")
    assert "07700 900003" in pages_of(content)[0]


def test_staff_print_the_passes_of_all_who_have_a_place_by_name(staff, live, monkeypatch):
    monkeypatch.setattr(documents, "PASSES_AT_ONCE", 2)
    Parent(live, "max").do("cancel", "chess")
    assert page(live, "passes") in staff.get(page(live, "families")).text
    ben, lia, zoe = pages_of(staff.get(page(live, "passes")).content)
    assert ("Ben Okoro" in ben, "Helicopter" in lia, zoe.count("Sailing Club")) == (True, True, 3)
    parent = Parent(live, "zoe")
    assert [zoe] == pages_of(parent.get(parent.childs("pass")).content)


def test_there_are_no_passes_before_publication(staff, round):
    assert page(round, "passes") not in staff.get(page(round, "families")).text
    assert "there are no passes" in words_on(staff.get(page(round, "passes"), follow=True))


def test_all_passes_take_no_query_for_each_child(staff, live):
    with CaptureQueriesContext(connection) as queries:
        staff.get(page(live, "passes"))
    assert sum('FROM "rounds_booking"' in each["sql"] for each in queries) == 1
