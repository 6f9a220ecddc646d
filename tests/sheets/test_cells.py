from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.sheets.values.cells import (
    Date,
    DateTime,
    Email,
    Id,
    Integer,
    ListOf,
    Number,
    Reference,
    Unreadable,
    Words,
    YesNo,
)
from tests.sheets.club import LEVELS

MONEY = Number(-1000, 10_000_000)
NINE = datetime(2027, 10, 11, 9)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("1,5", "1.5"),
        ("12,50 €", "12.5"),
        ("CHF 12.–", "12"),
        ("Fr. 1’200.50", "1200.5"),
        ("1.234,5", "1234.5"),
        ("$1,234.50", "1234.5"),
        ("1\u202f234 567", "1234567"),
        ("−2", "-2"),
        ("-0", "0"),
        ("1e3", "1000"),
        (",5", "0.5"),
        ("0,125", "0.125"),
        ("1.125", "1.125"),
        ("10 %", "10"),
    ],
)
def test_numbers_are_read_as_people_write_them(text, plain):
    assert str(MONEY.parse(text)) == plain


@pytest.mark.parametrize(
    "text", ["NaN", "inf", "1,2,3", "12 50", "1.2.3", "--2", "1,234", "0.00001", "1e9", "1_0", "."]
)
def test_a_doubtful_number_is_refused_and_quoted(text):
    with pytest.raises(Unreadable, match=f"“{text}”"):
        MONEY.parse(text)


def test_a_whole_number_may_end_in_a_zero_decimal_but_has_no_fraction():
    assert Integer().parse("12.0") == 12
    with pytest.raises(Unreadable, match="whole number from 1 to 4"):
        Integer(1, 4).parse("2,5")


@pytest.mark.parametrize(
    "text",
    [
        "2027-10-11T09:00",
        "2027/10/11 9:00:00.000",
        "11.10.2027 9h00",
        "11. 10. 27, 9 Uhr",
        "11.10.2027 9.00",
        "Oct 11th, 2027 9:00 AM",
        "11-Oct-27 9am",
        "lundi 11 octobre 2027 à 9h",
        "Mo., 11. Okt. 2027 um 09:00 Uhr",
        "Mon 10/11/2027 9:00",
        "46671.375",
    ],
)
def test_times_are_read_as_people_write_them(text):
    assert DateTime().parse(text) == NINE


@pytest.mark.parametrize(
    ("clock", "moment"), [("12:30 AM", (11, 0, 30)), ("12 pm", (11, 12)), ("24:00", (12,))]
)
def test_noon_and_midnight_fall_on_the_right_day(clock, moment):
    assert DateTime().parse(f"2027-10-11 {clock}") == datetime(2027, 10, *moment)


@pytest.mark.parametrize(
    "text",
    [
        "2027-02-29",
        "11/10/2027",
        "10.13.2027",
        "11.10.",
        "2027",
        "Tue 11.10.2027",
        "2027-10-11 25:00",
        "2027-10-11T23:00Z",
    ],
)
def test_an_impossible_or_ambiguous_date_is_refused(text):
    with pytest.raises(Unreadable):
        Date().parse(text)


def test_yes_and_no_are_known_in_three_languages():
    assert all(map(YesNo().parse, ["1", "1.0", "TRUE", "t", "Yes", "oui", "ja", "X"]))
    assert not any(map(YesNo().parse, ["0", "False", "f", "no", "NON", "nein"]))
    with pytest.raises(Unreadable):
        YesNo().parse("maybe")


def test_ids_stay_text():
    assert [Id().parse(text) for text in (" 007 ", "7.0", "1.10")] == ["007", "7", "1.10"]
    with pytest.raises(Unreadable, match="rounded"):
        Id().parse("3E+09")


def test_a_choice_is_found_by_key_label_or_alias_and_a_slip_gets_a_suggestion():
    assert [LEVELS.parse(text) for text in ("HARD", "beginners", "Facile")] == ["hard", "easy", "easy"]
    with pytest.raises(Unreadable, match="Did you mean “hard”"):
        LEVELS.parse("hardd")


@pytest.mark.parametrize(
    ("cell", "text"), [(Words(3), "four"), (Words(), "a\0b"), (Email(), "a@b.ch, c@d.ch")]
)
def test_text_that_cannot_be_kept_is_refused(cell, text):
    with pytest.raises(Unreadable):
        cell.parse(text)


@pytest.mark.parametrize(
    ("cell", "value", "text"),
    [
        (MONEY, Decimal("1E+3"), "1000"),
        (YesNo(), False, "no"),
        (Date(), date(2027, 1, 2), "2027-01-02"),
        (DateTime(), NINE, "2027-10-11 09:00"),
        (ListOf(Integer()), (1, 2), "1|2"),
        (Reference("courses", nobody="school"), None, "school"),
    ],
)
def test_a_value_has_one_plain_spelling_that_reads_back(cell, value, text):
    assert cell.format(value) == text
    assert cell.parse(text) == value


FRAGMENTS = [*"0123456789.,'/:-+ eTh€²٣", "2027", "12", "oct", "mon", "pm", "CHF", "9999", "24:00"]


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.text(min_size=1) | st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=12).map("".join))
def test_any_text_is_refused_or_gives_a_value_that_reads_back(text):
    for cell in (MONEY, Integer(), Date(), DateTime(), YesNo(), LEVELS, Id(), Words(None), ListOf(Integer())):
        value = None
        with suppress(Unreadable):
            value = cell.parse(text)
        if value is not None:
            assert cell.parse(cell.format(value)) == value
