"""Decisions that are made for a whole column."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.sheets.club import PROGRAMME, column, load, places, refusal, warnings


def prices(*texts, separator=";"):
    rows = "".join(f'5{separator}"{text}"\n' for text in texts)
    return PROGRAMME | {"trips": f"seats{separator}price\n{rows}", "outings": "trip,begin"}


def born(*texts):
    return {"members": "\n".join(["birthdate", *texts])}


@pytest.mark.parametrize(
    ("texts", "separator", "first"),
    [
        (("1.200", "4,5"), ";", "1200"),
        (("1.200", "4.5"), ";", "1.2"),
        (("1,200", "4.5"), ",", "1200"),
        (("1,200", "4,5"), ",", "1.2"),
        (("1.200", "4"), ",", "1.2"),
    ],
)
def test_the_other_numbers_decide_between_thousands_and_decimals(texts, separator, first):
    assert load(prices(*texts, separator=separator))["trips"][0]["price"] == Decimal(first)


@pytest.mark.parametrize("texts", [("1.200", "4"), ("1,200", "4,5", "4.5")])
def test_a_number_that_nothing_decides_is_a_fault(texts):
    assert "can mean 1.2 or 1200" in str(refusal(prices(*texts)))


def test_a_whole_number_with_a_thousands_point_is_read_with_a_warning():
    dataset = load(PROGRAMME | {"trips": "id;seats\nT1;1.200\nT2;3"})
    assert column(dataset, "trips", "seats") == [1200, 3]
    assert "“1.200” was read as 1200" in warnings(dataset)


def test_a_dash_in_place_of_a_price_is_its_default_with_a_warning():
    dataset = load(prices("–"))
    assert column(dataset, "trips", "price") == [0]
    assert "“–” was read as 0" in warnings(dataset)


@pytest.mark.parametrize(("decider", "month"), [("13/10/2017", 3), ("10/13/2017", 4)])
def test_one_date_decides_the_order_of_its_column(decider, month):
    assert load(born("4/3/2016", decider))["members"][0]["birthdate"].month == month


def test_another_column_may_decide_the_order():
    dataset = load(PROGRAMME | born("4/3/2016") | {"outings": "trip,begin\nT1,10/13/2027 9:00"})
    assert column(dataset, "members", "birthdate") == [date(2016, 4, 3)]


def test_an_undecided_order_is_asked_for_once():
    bad = refusal(born("4/3/2016", "5/6/2017", "1.2.2015"))
    assert bad.needs_day_order
    assert places(bad) == [("members.csv", 2, "birthdate")]
    assert "4 Mar 2016 or 3 Apr 2016" in str(bad)
    assert "--month-first" in str(bad)


def test_the_answer_settles_the_order_but_dotted_dates_stay_day_first():
    dataset = load(born("4/3/2016", "4.3.2016"), day_first=False)
    assert column(dataset, "members", "birthdate") == [date(2016, 4, 3), date(2016, 3, 4)]


def test_a_date_against_the_order_of_its_column_is_a_fault():
    assert places(refusal(born("13/10/2017", "10/14/2017", "15/10/2017"))) == [
        ("members.csv", 3, "birthdate")
    ]


@pytest.mark.parametrize(
    ("texts", "doubt"),
    [
        (["13.10.17"], "was read as 13 Oct 2017"),
        (["43021"], "was read as 13 Oct 2017"),
    ],
)
def test_a_date_read_on_an_assumption_gives_a_warning(texts, doubt):
    assert doubt in warnings(load(born(*texts)))


@pytest.mark.parametrize(("answer", "day"), [("no", date(2016, 4, 3)), ("yes", date(2016, 3, 4))])
def test_dates_that_a_spreadsheet_may_have_swapped_are_a_question(answer, day):
    texts = born("2016-04-03", "13/10/2017")
    assert "may have swapped day and month" in str(refusal(texts))
    dataset = load(texts, meanings={"swapped:members.birthdate": answer})
    assert column(dataset, "members", "birthdate") == [day, date(2017, 10, 13)]


@pytest.mark.parametrize(
    "text", ["trip;Datum;Beginn;Ende\nT1;11.10.2027;9h;12h30", "trip;begin;end\nT1;11 Oct 2027 9:00;12:30"]
)
def test_a_bare_time_takes_the_day_of_its_row(text):
    [outing] = load(PROGRAMME | {"outings": text})["outings"]
    assert (outing["begin"], outing["end"]) == (datetime(2027, 10, 11, 9), datetime(2027, 10, 11, 12, 30))


def test_a_category_has_one_spelling_across_tables():
    dataset = load(
        {"members": 'sports\nSki|golf\nski\nSki\n"Golf, ski"\ngolf', "trips": "seats,sport\n1, SKI"}
    )
    assert column(dataset, "members", "sports") == [
        ("Ski", "golf"),
        ("Ski",),
        ("Ski",),
        ("golf", "Ski"),
        ("golf",),
    ]
    assert column(dataset, "trips", "sport") == ["Ski"]


def test_categories_that_differ_only_by_an_accent_are_pointed_out():
    assert "“Vélo” and “Velo” count as two" in warnings(load({"members": "sports\nVelo\nVélo"}))


def test_further_columns_are_kept_as_text():
    [member] = load({"members": "id, Level ,Home  town\n1,7.0, Bern "})["members"]
    assert member["extras"] == {"Level": "7", "Home town": "Bern"}
