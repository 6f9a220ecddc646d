import pytest
from playwright.sync_api import expect

from tests.journeys import steps
from tests.journeys.test_cells import violations
from tests.teaching.department import TABLES

pytestmark = pytest.mark.browser

CREDITS = ",Learning,Robotics,Databases\nAda Ames,2 lecture + lab,,\nBob Best,6,3,\nCy Cole,,,3\n"


def upload(page, file):
    steps.go_to(page, "Plans")
    page.get_by_role("link", name="Upload a plan").click()
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload and score").click()


def test_the_departments_grid_becomes_a_plan_that_is_changed_and_pinned_by_keyboard(page, tmp_path):
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    steps.create_round(page, "teaching")
    steps.import_files(page, sorted(tmp_path.glob("*.csv")))
    (tmp_path / "last year.csv").write_text(CREDITS)
    steps.import_files(page, [tmp_path / "last year.csv"])
    steps.go_to(page, "Last year’s distribution")
    expect(page.get_by_role("row", name="Cy Cole")).to_contain_text("Databases")
    (tmp_path / "ours.csv").write_text(CREDITS)
    upload(page, tmp_path / "ours.csv")
    page.get_by_role("link", name="Open the grid").last.click()
    expect(page.get_by_role("grid")).to_be_visible()
    assert violations(page) == []

    ada, bob = (page.get_by_role("row", name=name) for name in ("Ada Ames", "Bob Best"))
    status, keys = page.locator("#grid-status"), page.keyboard
    page.get_by_role("button", name="Show", exact=True).press("Tab")
    keys.press("ArrowRight")
    expect(status).to_have_text("Ada Ames · Learning (lab)")
    keys.type("2\n")
    page.get_by_role("button", name="Make this change").press("Enter")
    expect(ada).to_contain_text("9 / 9")
    expect(bob).to_contain_text("7.5 / 7")
    expect(ada.locator("td").nth(1)).to_be_focused()

    keys.press("Enter")
    page.get_by_role("button", name="Pin", exact=True).press("Enter")
    expect(status).to_have_text("Ada Ames · Learning (lab) · pinned")
    page.get_by_role("button", name="Undo").press("Enter")
    expect(ada).to_contain_text("7.5 / 9")

    bob.locator("td").nth(2).click()
    keys.press("Delete")
    expect(page.get_by_role("heading", name="Who takes over Robotics (lecture)?")).to_be_visible()
    assert violations(page) == []
    keys.press("Escape")
    expect(bob.locator("td").nth(2)).to_be_focused()
