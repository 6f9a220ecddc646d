import csv
import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.journeys import steps

pytestmark = pytest.mark.browser


def test_an_organiser_signs_in_imports_runs_stops_reads_and_downloads(site, page, tmp_path):
    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("Email").fill("olga@example.org")
    page.get_by_label("Password").fill("a long password")
    page.get_by_role("button", name="Sign in").click()
    steps.create_round(page, "holiday")
    expect(page.locator("[aria-current=step]")).to_contain_text("Bring in the data")

    files = steps.write_sample("holiday", 400, tmp_path / "programme")
    faulty = tmp_path / "children.csv"
    faulty.write_text("id,name,birthdate\n1,Zoé,2017-13-40\n")
    page.get_by_role("link", name="Import files").click()
    page.get_by_label("Files").set_input_files(faulty)
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_role("row", name="children.csv 2 birthdate")).to_contain_text("2017-13-40")
    steps.import_files(page, files)

    steps.start_run(page, seconds=3600)
    expect(page.get_by_role("img", name="Best plan so far")).to_be_visible()
    page.get_by_role("button", name="Stop and keep the best plan").click()
    expect(page.get_by_text("The search was stopped early.")).to_be_visible()
    page.get_by_role("link", name="Open the plan").click()
    expect(page.get_by_text("It keeps every rule.")).to_be_visible()

    plan = tmp_path / "plan.csv"
    plan.write_bytes(steps.download(page, "The plan as CSV").read_bytes())
    command = [sys.executable, "-m", "placet", "check", "holiday", tmp_path / "programme", plan, "--json"]
    checked = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert checked["valid"]
    assert checked["objective"] > 0

    place = next(csv.DictReader(plan.read_text(encoding="utf-8-sig").splitlines()))
    page.get_by_role("link", name="By child").click()
    page.get_by_role("searchbox").first.fill(place["child_name"])
    page.get_by_role("button", name="Search").first.click()
    page.get_by_role("link", name=place["child_name"], exact=True).first.click()
    expect(page.get_by_role("main")).to_contain_text(place["occurrence_name"])
    page.go_back()
    assert place["child_name"] in steps.download(page, "Report").read_text()


def test_an_invited_planner_gets_in_by_link_and_later_by_code(site, page, new_page):
    steps.create_round(page, "holiday")
    steps.go_to(page, "Team")
    page.get_by_label("Email").fill("pia@example.org")
    page.get_by_role("button", name="Send the invitation").click()

    planner, link = new_page(), site.link_mailed_to("pia@example.org")
    planner.goto(link)
    planner.get_by_role("button", name="Continue").click()
    expect(planner.get_by_role("heading", name="Autumn")).to_be_visible()

    planner.get_by_role("button", name="Sign out").click()
    planner.goto(link)
    planner.get_by_label("Email").fill("pia@example.org")
    planner.get_by_role("button", name="Send the code").click()
    planner.get_by_label("Code").fill(site.code_mailed_to("pia@example.org"))
    planner.get_by_role("button", name="Sign in").click()
    expect(planner.get_by_role("heading", name="Autumn")).to_be_visible()
