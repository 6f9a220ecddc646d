"""Numbers, ends and time zones, as real browsers send them."""

import pytest
from playwright.sync_api import expect

from tests.journeys import steps

pytestmark = pytest.mark.browser

TABLES = {
    "activities": "id,name,max_children,price_child\nfarm,Farm stay,4,1.125\n",
    "occurrences": "id,activity,begin,end\nfarm,farm,2048-04-20,2048-04-22\n",
    "children": "id,name,birthdate,guardian_email\numa,Uma Roth,2039-06-02,roth@example.org\n",
    "preferences": "child,occurrence,rank\numa,farm,1\n",
}


def speak(page, language):
    with page.expect_navigation():
        page.get_by_role("button", name=language).click()


def send(field, text=None):
    if text is not None:
        field.fill(text)
    with field.page.expect_navigation():
        field.press("Enter")


def open_new_round(page):
    page.goto("/")
    page.get_by_role("link", name="New round").click()
    page.get_by_role("link", name="Holiday").click()
    page.get_by_label("Name", exact=True).fill("Spring")


def test_a_new_round_is_offered_the_browsers_zone_and_never_silently_utc(page, new_page):
    signed_in = page.context.storage_state()
    plain = new_page(storage_state=signed_in, java_script_enabled=False)
    open_new_round(plain)
    expect(plain.get_by_label("Time zone")).to_have_value("")

    for place in ("Europe/Zurich", "Asia/Tokyo"):  # on a journey, the earlier round's zone still holds
        browser = new_page(storage_state=signed_in, timezone_id=place)
        open_new_round(browser)
        expect(browser.get_by_label("Time zone")).to_have_value("Europe/Zurich")
        send(browser.get_by_label("Name", exact=True))


def test_numbers_and_ends_are_saved_as_french_and_german_readers_mean_them(page, tmp_path):
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    steps.create_round(page, "holiday")
    steps.import_files(page, [tmp_path / f"{name}.csv" for name in TABLES])
    steps.make_plan(page)
    steps.publish(page)
    steps.go_to(page, "Payments")
    payments = page.url
    steps.go_to(page, "Season")
    season = page.url

    speak(page, "Deutsch")
    page.locator("[name=closes_at]").fill("2048-03-15")
    page.locator("[name=sibling_fee]").fill("12,5")
    send(page.locator("[name=fee]"), "1.000")
    page.goto(season)
    expect(page.locator("[name=fee]")).to_have_value("1000")
    expect(page.locator("[name=sibling_fee]")).to_have_value("12,5")
    expect(page.locator("[name=closes_at]")).to_have_value("2048-03-15")
    expect(page.locator("[name=closes_at-time]")).to_have_value("")

    speak(page, "Français")
    page.goto(payments)
    page.get_by_role("main").locator("tbody a").click()
    send(page.locator("[name=amount]"), "25,50")
    expect(page.get_by_role("cell", name="-25,50")).to_be_visible()
    send(page.locator("[name=amount]"), "1.000")
    expect(page.locator("#id_amount_faults")).to_contain_text("1000")
