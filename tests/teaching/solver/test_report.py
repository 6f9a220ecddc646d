from io import BytesIO

from python_calamine import CalamineWorkbook

from apps.engine.planner import Inputs
from apps.engine.report.blocks import Marked
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from apps.teaching.solver.report import listings
from apps.text import say
from tests.teaching.solver.builders import arranged, course, part, plan, professor, rating, row, year

YEAR = year(
    course("ML", area="AI", semester="1", enrolled=30),
    course("DB", area="Systems", semester="2", enrolled=70),
    row("workload", course="ML", type="lab", credits=1.5, seat_limit=30),
    row("workload", course="DB", type="lab", credits=2, seat_limit=30),
    professor("ann", 4, main_area="AI", secondary_area="Systems"),
    professor("bob", 3, main_area="Systems", secondary_area="AI"),
    rating("ann", 7, "ML"),
    rating("ann", 1, "ML", source="department"),
)
PLAN = plan("ann ML 1", "ann DB 1", "bob ML 1", "bob DB 1")


def words(listing):
    lines = [*listing.rows, listing.totals]
    return [
        [say(cell.value if isinstance(cell, Marked) else cell) for cell in line] for line in lines if line
    ]


def blocks(key, inputs=YEAR, rows=PLAN):
    return {section.key: section.blocks for section in PLANNER.report(*arranged(inputs, rows), {})}[key]


def test_the_workbook_has_the_grid_with_totals_and_names_stay_text():
    [download] = PLANNER.downloads
    book = CalamineWorkbook.from_filelike(BytesIO(download.write(YEAR, PLAN, lambda ref: f"={ref.id}")))
    assert book.get_sheet_by_index(0).to_python() == [
        ["Professor", "=ML", "=DB", "Total", "Expected"],
        ["=ann", 1.5, 2, 3.5, 4],
        ["=bob", 1.5, 2, 3.5, 3],
        ["Total", 3, 4, 7, 7],
    ]


def test_a_large_grid_is_written_by_area_and_every_row_still_adds_up():
    inputs = Inputs(PLANNER.sample(36, seed=0), TeachingSettings())
    rows = frozenset(tuple(each.values()) for each in inputs.dataset["last_year"])
    grids = list(listings.grids(*arranged(inputs, rows), widest=16))
    assert len(grids) == 3
    for _professor, *credits, total, _expected in (line for grid in grids for line in grid.rows):
        assert sum(filter(None, credits)) == total.value


def test_one_table_shows_who_teaches_which_class_type_in_which_semester():
    [table] = blocks("grid", rows=plan("ann ML 1", "ann DB 2"))
    assert list(map(say, table.columns)) == ["Professor", "Semester 1", "Semester 2", "Credits", "Expected"]
    assert words(table) == [
        ["ann", "ML (lab)", "DB (2\u00a0×\u00a0lab)", "5.5", "4"],
        ["bob", "", "", "0", "3"],
        ["Total", "1.5 credits", "4 credits", "5.5", "7"],
    ]


def test_no_total_of_expected_credits_counts_a_part_time_limit():
    inputs = year(part("ML", 2, 1), professor("ann", 2), professor("bob", 6, part_time=True))
    both = arranged(inputs, plan("ann ML 2"))
    for table in (listings.teaching(*both), listings.loads(*both), *listings.grids(*both, widest=16)):
        at = list(map(say, table.columns)).index("Expected")
        assert [line[at] for line in words(table)] == ["2", "up to 6", "2"]


def test_loads_are_shown_by_semester_against_the_expectation():
    assert words(blocks("loads")[1])[0] == ["ann", "1.5", "2", "3.5", "4", "-0.5", "2"]


def test_satisfaction_is_weighted_by_credits_and_the_lowest_comes_first():
    assert words(blocks("satisfaction")[1]) == [["bob", "0", "0", "DB and ML"], ["ann", "3.86", "3", "DB"]]


def test_the_statement_credits_only_the_sections_that_the_enrolment_needed():
    credited, changed = blocks("statement")
    assert words(credited)[0] == ["ann", "", "4", "3.5", "2.75", "-1.25", "-1.25"]
    assert words(changed) == [["ML", "lab", "30", "1", "2"], ["DB", "lab", "70", "3", "2"]]


def test_the_overview_sets_credits_needed_against_credits_available_by_area():
    _totals, areas = PLANNER.overview(PLANNER.build(YEAR))
    assert words(areas) == [["AI", "1.5", "4", "0", "2.5", "13"], ["Systems", "6", "3", "0", "-3", "13"]]


def test_an_empty_plan_has_a_headline_that_says_so():
    problem, nothing = arranged(year(part("ML", 2, 1), professor("ann", 2)), frozenset())
    assert say(PLANNER.headline(problem, nothing)[0].value) == "0 of 2"
