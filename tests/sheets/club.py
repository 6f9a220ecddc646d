"""A small schema that uses every sort of cell, and shorthands for reading files with it."""

import io
from decimal import Decimal

import pytest
import xlsxwriter

from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read
from apps.sheets.schema import Column, Schema, Table
from apps.sheets.shapes.choices import Choosable, ranked_choices
from apps.sheets.values import cells
from apps.text import Ref, _

SPORT = cells.Category(vocabulary="sport")
LEVELS = cells.Choice({"easy": _("Beginners"), "hard": _("Experts")}, {"facile": "easy"})


def _ends_after_it_begins(row):
    if row["end"] and row["end"] <= row["begin"]:
        yield row.fault("end", _("Too early for {trip}.", trip=Ref("trips", row["trip"])))


MEMBERS = Table(
    "members",
    _("Members"),
    _("member"),
    (
        Column("id", cells.Id(), _("Id"), example="1"),
        Column("name", cells.Words(), _("Name"), example="Ada Byron"),
        Column("birthdate", cells.Date(), _("Born"), example="2015-12-10"),
        Column("sports", cells.ListOf(SPORT), _("Sports")),
        Column("friends", cells.ListOf(cells.Reference("members")), _("Friends"), example="2"),
        Column("notes", cells.Words(None), _("Notes")),
    ),
    aliases=("membres", "mitglieder"),
    extras=True,
)
TRIPS = Table(
    "trips",
    _("Trips"),
    _("trip"),
    (
        Column("id", cells.Id(), _("Id"), example="T1"),
        Column("name", cells.Words(), _("Name"), example="Lake"),
        Column(
            "seats", cells.Integer(maximum=5000), _("Seats"), _("How many fit."), required=True, example="8"
        ),
        Column("price", cells.Number(-100, 10_000), _("Price"), default=Decimal(0), aliases=("prix",)),
        Column("discount", cells.Number(maximum=100), _("Discount (%)")),
        Column("sport", SPORT, _("Sport")),
        Column("level", LEVELS, _("Level")),
        Column("cancelled", cells.YesNo(), _("Cancelled")),
    ),
    required=False,
)
OUTINGS = Table(
    "outings",
    _("Outings"),
    _("outing"),
    (
        Column("id", cells.Id(), _("Id"), example="1"),
        Column("trip", cells.Reference("trips"), _("Trip"), required=True, example="T1"),
        Column("begin", cells.DateTime(), _("Begins"), required=True, example="2027-10-11 09:00"),
        Column("end", cells.DateTime(), _("Ends")),
    ),
    required=False,
    check=_ends_after_it_begins,
    title=lambda row: _("{trip} ({begin})", trip=Ref("trips", row["trip"]), begin=row["begin"]),
)
MEMBER = Column("member", cells.Reference("members"), _("Member"), required=True, example="1")


def _choices(sheet, context):
    outings = Choosable.among(() if "outing" in sheet.header else ["outings"], context)
    return ranked_choices(sheet, context, MEMBER, outings, ("outing", "rank")) or sheet


WISHES = Table(
    "wishes",
    _("Wishes"),
    _("wish"),
    (
        MEMBER,
        Column("outing", cells.Reference("outings"), _("Outing"), required=True, example="1"),
        Column("rank", cells.Integer(1, 9), _("Rank"), required=True, example="1"),
    ),
    key=("member", "outing"),
    required=False,
    reshape=_choices,
    answered_by="members",
)
CLUB = Schema((MEMBERS, TRIPS, OUTINGS, WISHES), main="members")

PROGRAMME = {
    "members": "id,name\n1,Zoé Martin\n2,Ben Okafor\n",
    "trips": "id,name,seats\nT1,Lake,8\nT2,Cave,4\n",
    "outings": "id,trip,begin\n1,T1,2027-10-11 09:00\n2,T1,2027-10-12 09:00\n3,T2,2027-10-12 14:00\n",
}


def files(texts):
    return [
        File(name if "." in name else f"{name}.csv", text.encode() if isinstance(text, str) else text)
        for name, text in texts.items()
    ]


def load(texts, schema=CLUB, **options):
    return read(schema, files(texts), **options)


def refusal(texts, schema=CLUB, **options):
    with pytest.raises(BadInput) as caught:
        load(texts, schema, **options)
    return caught.value


def places(bad):
    return [(fault.source, fault.row, fault.column) for fault in bad.faults]


def column(dataset, table, name):
    return [row[name] for row in dataset[table]]


def warnings(dataset):
    return "\n".join(map(str, dataset.warnings))


def xlsx(**sheets):
    """A cell is a value, or a value and its number format. A function in place of rows fills the sheet."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for y, row in enumerate(rows(sheet) or () if callable(rows) else rows):
                for x, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(y, x, value, code and book.add_format({"num_format": code}))
    return out.getvalue()
