"""What must hold for the files of each kind, whatever its tables are."""

import csv
import io
import random
import zipfile
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from apps.engine.kinds import kind_names, planner_of
from apps.engine.planner import Inputs
from apps.sheets.dataset import BadInput, File
from apps.sheets.export.writing import table_csv, template, workbook
from apps.sheets.reading import read
from apps.sheets.values.cells import Choice, Reference, YesNo
from tests.sheets.inventing import FURTHER_HEADINGS, invented

FURTHER = {f"column:{heading}": "column" for heading in FURTHER_HEADINGS}
"""Their values are drawn like the ids, so a new round may ask whether they name pupils."""


@pytest.fixture(params=kind_names())
def planner(request):
    return planner_of(request.param)


def test_any_round_survives_export_as_csv(planner):
    for seed in range(60):
        tables = invented(planner.schema, seed).tables
        files = [File(f"{n}.csv", table_csv(planner.schema[n], r, bom=seed % 2)) for n, r in tables.items()]
        assert read(planner.schema, files, meanings=FURTHER).tables == tables, f"seed {seed}"


def test_any_round_survives_export_as_a_workbook(planner):
    for seed in range(100, 106):
        tables = invented(planner.schema, seed).tables
        content = workbook([(planner.schema[name], rows) for name, rows in tables.items()])
        assert read(planner.schema, [File("round.xlsx", content)], meanings=FURTHER).tables == tables, (
            f"seed {seed}"
        )


def test_every_sheet_of_a_template_has_an_example_notes_and_drop_down_lists(planner):
    content = template(planner.schema)
    book, parts = CalamineWorkbook.from_filelike(io.BytesIO(content)), zipfile.ZipFile(io.BytesIO(content))
    for number, table in enumerate(planner.schema.tables, 1):
        assert book.get_sheet_by_index(number - 1).height > 1, table.name
        assert parts.read(f"xl/comments{number}.xml").count(b"<comment ") == len(table.columns)
        listed = sum(isinstance(column.cell, Choice | Reference | YesNo) for column in table.columns)
        assert parts.read(f"xl/worksheets/sheet{number}.xml").count(b"<dataValidation ") == listed
    assert all(read(planner.schema, [File("template.xlsx", content)]).tables.values())


def saved(table, rows, *, separator=",", encoding="utf-8", case=str, day="%Y-%m-%d", gaps=0, title=False):
    """A table as somebody's own spreadsheet would save it."""

    def spelt(cell, value):
        if isinstance(value, date):
            return f"{value:{day} %H:%M}" if isinstance(value, datetime) else f"{value:{day}}"
        text = cell.format(value)
        if isinstance(value, Decimal) and separator == ";":
            return text.replace(".", ",")
        return case(text) if isinstance(cell, Choice | Reference | YesNo) else text

    further = list(rows[0].get("extras", ())) if rows else []
    header = [case(column.name) for column in table.columns] + further
    lines = [["Lakeside, autumn 2027"], []] * title + [header]
    for number, row in enumerate(rows):
        lines += [[""] * len(header)] * (gaps * (number % 3))
        lines.append(
            [spelt(c.cell, row[c.name]) for c in table.columns] + [row["extras"][h] for h in further]
        )
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(lines)
    return File(f"{case(table.name)}.csv", text.getvalue().encode(encoding, errors="replace"))


VARIANTS = [
    *({"separator": separator} for separator in ";\t"),
    *({"encoding": encoding} for encoding in ("utf-8-sig", "utf-16", "cp1252", "mac-roman")),
    *({"case": case} for case in (str.upper, str.title)),
    *({"day": day} for day in ("%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %B %Y", "%b %d, %Y")),
    {"gaps": 1},
    {"title": True},
    {"separator": ";", "encoding": "cp1252", "case": str.upper, "day": "%d.%m.%Y", "gaps": 1, "title": True},
]


def problem_in(planner, dataset):
    """All that planning is given. Names are left out, since the older encodings lack some letters."""
    inputs = planner.anonymous(Inputs(dataset, planner.settings.parse(dataset.settings)))
    planner.build(inputs)
    return inputs.dataset.tables


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda variant: "+".join(variant))
def test_a_sample_gives_the_same_problem_however_it_is_saved(planner, variant):
    sample = planner.sample(20, seed=1)
    found = read(planner.schema, [saved(planner.schema[n], r, **variant) for n, r in sample.tables.items()])
    found.settings = sample.settings
    assert problem_in(planner, found) == problem_in(planner, sample)


SLIPS = [
    *("", "", "", "-", "0", "-1", "1", "2", "0.5", "1e99", "9" * 30, "²", '"', "|", "1|1", "1|", ";", "\n"),
    *(
        "1 or 2",
        "(1 or 2) and",
        "1 and (2",
        " or ",
        "2027-02-30",
        "9:00",
        "24:00",
        "9:00-8:00",
        "[a]",
        "Total",
    ),
    *("choice 1", "name", "first name", "time", "start date", "friend 1", "a [1]", "a [2]", "id", "school"),
]


def test_files_with_slips_give_a_problem_or_faults_that_say_where(planner):
    sample, outcomes, unplaced = planner.sample(6, seed=1), set(), []
    for seed in range(60):
        chance = random.Random(seed)
        texts = {n: table_csv(planner.schema[n], r).decode() for n, r in sample.tables.items() if r}
        name = chance.choice(sorted(texts))
        lines = [line.split(",") for line in texts[name].splitlines()]
        for _slip in range(chance.randint(1, 4)):
            line = chance.choice([lines[0], *lines[:4]])
            line[chance.randrange(len(line))] = chance.choice(SLIPS)
        texts[name] = "\n".join(map(",".join, lines))
        try:
            found = read(planner.schema, [File(f"{n}.csv", text.encode()) for n, text in texts.items()])
        except BadInput as error:
            unplaced += [(seed, str(fault)) for fault in error.faults if not fault.source]
            outcomes.add("faults")
            continue
        with suppress(BadInput):  # a setting names a column that is gone
            inputs = planner.complete(Inputs(found, planner.settings.parse(sample.settings)))
            planner.obstacles(planner.build(inputs))
            outcomes.add("problem")
    assert not unplaced
    assert outcomes == {"faults", "problem"}
