import pytest
from playwright.sync_api import expect

from apps.rounds.imports.jobs import LONG_BYTES
from tests.journeys import steps

pytestmark = pytest.mark.browser

FILES = {
    "Activités.csv": "Nom;Places\nPoney;5\nCrêpes;8",
    "Séances.csv": "Activité;Jour;Horaire\nPoney;11.10.2027;9h-12h\nCrêpes;12.10.2027;14h-16h",
    "Enfants.csv": "Nom;Venu au monde\nZoé Martin;04/03/2017\nZoé Martin;05/06/2015\nNoël Roy;02/01/2016",
    "Vœux.csv": "Nom;1er choix;2e choix\nZoé Martin;Poney;Crêpes\nNoël Roy;Crêpes;",
}


def upload(page, files):
    steps.go_to(page, "Import")
    given = [
        {"name": n, "mimeType": "text/csv", "buffer": text.encode("cp1252")} for n, text in files.items()
    ]
    page.get_by_label("Files").set_input_files(given)
    page.get_by_role("button", name="Upload and preview").click()


def apply(page):
    page.get_by_role("button", name="Apply the import").click()
    expect(page.get_by_text("The files are imported.")).to_be_visible()


def test_a_secretary_answers_questions_pastes_cells_and_waits_for_a_long_file(page):
    steps.create_round(page, "holiday")
    upload(page, FILES)
    page.get_by_label("Venu au monde").select_option(label="Date of birth")
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("The day: 01/02 is 1 February").check()
    page.get_by_role("radio", name="Zoé Martin (id 2)").check()
    page.get_by_role("button", name="Read the files again").click()
    apply(page)

    steps.go_to(page, "Import")
    page.get_by_text("Or paste cells from a spreadsheet").click()
    page.locator("textarea").fill("Nom\tVenu au monde\nLéa Petit\t25.12.2018")
    page.locator("details select").select_option("children")
    page.get_by_role("button", name="Preview the cells").click()
    apply(page)
    expect(page.get_by_role("row", name="Léa Petit")).to_contain_text("2018")
    expect(page.get_by_role("row", name="Noël Roy")).to_be_visible()

    rows = [f"c{n};Child {n};25.12.2018;{'x' * (LONG_BYTES // 100)}" for n in range(101)]
    upload(page, {"Enfants.csv": "\n".join(["id;name;birthdate;notes", *rows])})
    expect(page.get_by_role("heading", name="Preparing the preview")).to_be_visible()
    apply(page)
