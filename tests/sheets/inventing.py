"""Invents any sound dataset of a schema, from its cell types alone, with the most awkward values."""

import random
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

from apps.sheets.checking import faults_in
from apps.sheets.dataset import Dataset
from apps.sheets.values import cells

AWKWARD = [
    *("=1+1", "'=x", "+41 79", "-2", "@me", '="7"', "'", '"', 'say "hi"', "<r>&</r>", "_x0041_", "\\n"),
    *("007", "7", "1", "2", "1,5", "1.200", "1e3", "0", "2027-01-02", "9:00", "TRUE", "12%"),
    *("a;b", "a,b", "a, b", "a\tb", "a\nb", "a", "b", "A", "a or b", "(a)", "#1", "#N/A", "sep=;"),
    *("a|b", "|", '"a"|', "Total", "'#REF!"),
    *("id", "name", "school", "none", "n/a", "-", "---", "choice 1", "Curriculum", "Courses"),
    *(
        "Zoé Martin",
        "MARTIN, Zoe",
        "Ærø–Łódź",
        "李明",
        "مريم",
        "🐴",
        "Ã©",
        "This is a whole sentence: really",
    ),
]
CATEGORIES = ["F", "=x", "1", "2", "007", "a", "b", "a, b", "1,2", "1.5", "é", "e", "-", "n/a", "李"]
FURTHER_HEADINGS = ["level", "=Home town", "mark, maths", "2027", "Größe (cm)", 'the "x"']


def invented(schema, seed):
    chance, dataset = random.Random(seed), Dataset()
    for table in schema.tables:
        rows = dataset.tables[table.name] = []
        further = chance.sample(FURTHER_HEADINGS, chance.randint(0, 3))
        wanted, filled = chance.randint(table.required, 6), chance.choice((0.1, 0.5, 0.9))
        for _attempt in range(200):
            if len(rows) == wanted:
                break
            with suppress(IndexError):  # a required reference to a table without rows
                given = [c for c in table.columns if c.required or c.name == "id" or chance.random() < filled]
                row = table.row(
                    **{c.name: _value(c.cell, chance, dataset) for c in given if _can(c, dataset)}
                )
                if table.extras:
                    row["extras"] = {heading: _value(cells.Id(), chance, dataset) for heading in further}
                rows.append(row)
                if faults_in(schema, dataset):
                    rows.pop()
    return dataset


def _can(column, dataset):
    item = cells.item_of(column.cell)
    return column.required or not isinstance(item, cells.Reference) or dataset[item.table]


def _value(cell, chance, dataset):
    match cell:
        case cells.ListOf(item):
            return tuple(
                dict.fromkeys(_value(item, chance, dataset) for _each in range(chance.randint(1, 3)))
            )
        case cells.Reference(table):
            return cell.parse(chance.choice(dataset[table])["id"])
        case cells.Choice(labels):
            return chance.choice(list(labels))
        case cells.YesNo():
            return chance.random() < 0.5
        case cells.Integer(least, most):
            return chance.choice((least, most, chance.randint(least, most), chance.randint(least, least + 5)))
        case cells.Number(least, most, places):
            unit = 10 ** chance.randint(0, places)
            return (
                Decimal(chance.randint(least * unit, chance.choice((min(least + 2, most), most)) * unit))
                / unit
            )
        case cells.Moment():
            moment = datetime(1900, 1, 1) + timedelta(seconds=chance.randrange(7 * 10**9))
            return moment.date() if isinstance(cell, cells.Date) else moment
        case cells.Email():
            return chance.choice(["a@example.org", "=x@example.org", "o'neil+1@example.org"])
        case cells.Category():
            return chance.choice(CATEGORIES)
    return cell.parse(chance.choice(AWKWARD))
