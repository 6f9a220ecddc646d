"""A season from the catalogue to the day of the activity. Parents use a phone."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.journeys import steps

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True}
ZOE, BROTHER = "Zoë Dvořák-Şahin", "<b>=1+1"
DAYS = ("Monday 14", "Tuesday 15", "Wednesday 16", "Thursday 17", "Friday 18")
SORTS = ("Pony", "Chess", "Pottery", "Judo")
MOST_TAPS = 30


class Thumb:
    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, target):
        assert self.page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
        target.tap()
        self.taps += 1

    def press(self, name, role="button"):
        self.tap(self.page.get_by_role(role, name=name).last)

    def rank(self, activity, rank):
        self.tap(choice(self.page, activity, rank))


def choice(page, activity, rank):
    return page.get_by_role("group", name=activity).get_by_role("radio", name=f"Choice {rank}")


def open_season(page, folder):
    """Four activities at the same hour on each of five days. The ponies take one child."""
    activities, occurrences = ["id,name,max_children,place,provider"], ["id,activity,begin,end"]
    for day in range(14, 19):
        for sort in SORTS:
            activities.append(f"{sort}{day},{sort} {day},{1 if sort == 'Pony' else 5},Town hall,{sort} Club")
            occurrences.append(f"{sort}{day},{sort}{day},2047-10-{day} 09:00,2047-10-{day} 12:00")
    for name, lines in (("activities", activities), ("occurrences", occurrences)):
        (folder / f"{name}.csv").write_text("\n".join(lines))
    steps.create_round(page, "holiday")
    steps.import_files(page, [folder / "activities.csv", folder / "occurrences.csv"])
    steps.go_to(page, "Season")
    page.get_by_role("link", name="Add a question").click()
    page.get_by_label("Heading on the attendance lists").fill("Photos")
    page.get_by_label("What families read").fill("May we take photos?")
    page.get_by_label("Providers see the answers").check()
    page.get_by_role("button", name="Save").click()
    page.get_by_label("The catalogue is public").check()
    page.get_by_label("Fee for each child").fill("40")
    page.get_by_label("How to pay").fill("At the town hall.")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Choices are open.")).to_be_visible()
    return page.get_by_label("The link to share").input_value()


def sign_up(site, phone, catalogue, email, child):
    phone.goto(catalogue)
    phone.get_by_label("Day").select_option("2047-10-15")
    phone.get_by_role("button", name="Show").tap()
    expect(phone.get_by_role("article")).to_have_count(len(SORTS))
    phone.get_by_role("link", name="Sign up").tap()
    phone.get_by_label("Your email").fill(email)
    phone.get_by_role("button", name="Send me a code").tap()
    phone.get_by_label("Code").fill(site.code_mailed_to(email))
    phone.get_by_role("button", name="Continue").tap()
    phone.get_by_role("link", name="Add a child").tap()
    phone.get_by_label("Child’s full name").fill(child)
    phone.get_by_label("Date of birth").fill("2016-03-04")
    phone.get_by_role("radio", name="Yes").tap()
    phone.get_by_label("Your name").fill(email.partition("@")[0].title())
    phone.get_by_label("Your phone").fill("07700 900123")
    phone.get_by_role("button", name="Save").tap()
    expect(phone.get_by_role("heading", name=child)).to_be_visible()


def choose_five_full_days(phone):
    """From the family's page to the confirmation. Gives the number of taps."""
    thumb = Thumb(phone)
    thumb.press("Choose activities", "link")
    for day in DAYS:
        expect(phone.get_by_role("heading", level=1)).to_contain_text(day)
        for rank, sort in enumerate(SORTS, 1):
            thumb.rank(sort, rank)
        thumb.press(re.compile("Next|Finish"))
    expect(phone.get_by_role("main").get_by_role("listitem")).to_have_count(len(DAYS) * len(SORTS))
    thumb.press("Confirm the choices")
    expect(phone.get_by_text("Your choices are confirmed.")).to_be_visible()
    return thumb.taps


def choose_on_monday_alone(phone):
    phone.get_by_role("link", name="Choose activities").tap()
    choice(phone, "Pony", 1).tap()
    choice(phone, "Judo", 1).tap()
    expect(choice(phone, "Pony", 2)).to_be_checked()
    expect(phone.get_by_text("Saved", exact=True)).to_be_visible()
    expect(phone.get_by_role("list", name="Chosen for this day")).to_have_text("1Judo 142Pony 14")
    phone.reload()
    expect(choice(phone, "Judo", 1)).to_be_checked()
    phone.get_by_role("group", name="Judo").get_by_role("radio", name="No").tap()
    expect(phone.get_by_text("Saved", exact=True)).to_be_visible()


def test_two_families_and_an_organiser_go_through_a_season(site, page, new_page, tmp_path):
    catalogue = open_season(page, tmp_path)
    ayse, marco = new_page(**PHONE), new_page(**PHONE)
    sign_up(site, ayse, catalogue, "ayse@example.org", ZOE)
    assert choose_five_full_days(ayse) == 27 <= MOST_TAPS
    site.wait_for(f"Thank you. These are your choices.\n\n{ZOE}\n")
    sign_up(site, marco, catalogue, "marco@example.org", BROTHER)
    choose_on_monday_alone(marco)

    page.get_by_role("button", name="Close them now").click()
    expect(page.get_by_role("button", name="Close them now")).to_have_count(0)
    choice(marco, "Chess", 3).tap()
    expect(marco.get_by_text("Choices are closed. These changes were not saved.")).to_be_visible()
    expect(choice(marco, "Chess", 3)).to_be_checked()

    # Everybody gets a place first, so Monday's pony goes to the child who chose nothing else.
    steps.make_plan(page, seconds=5)
    steps.publish(page)
    seen = len(site.output)
    page.get_by_role("button", name="Send 2 mails").click()
    ayse.goto(site.link_mailed_to("ayse@example.org", seen))
    ayse.get_by_role("link", name="Places and wishes").tap()
    expect(ayse.get_by_text(re.compile(r"Pony 14 \(Mon 14 Oct 2047.* 09:00\) is full"))).to_be_visible()
    with ayse.expect_download() as started:
        ayse.get_by_role("link", name="Pass (PDF)").tap()
    printed = PdfReader(io.BytesIO(started.value.path().read_bytes())).pages[0].extract_text()
    assert ZOE in printed
    assert "Chess 14" in printed

    ayse.get_by_role("link", name="Cancel Chess 14").tap()
    ayse.get_by_label("Go on waiting for").check()
    ayse.get_by_role("button", name="Cancel the place").tap()
    for lesser in ("Pottery 14", "Judo 14"):
        expect(ayse.get_by_text(f"A seat in {lesser} is free")).to_be_visible()
        ayse.get_by_role("button", name="Decline").tap()
    expect(ayse.get_by_text("Number 1 on the waiting list")).to_be_visible()

    marco.on("dialog", lambda dialog: dialog.accept())
    marco.goto(site.link_mailed_to("marco@example.org", seen))
    marco.get_by_role("link", name="Places and wishes").tap()
    marco.get_by_role("link", name="Cancel Pony 14").tap()
    marco.get_by_role("button", name="Cancel the place").tap()
    site.wait_for("a seat in Pony 14 is free")
    ayse.reload()
    ayse.get_by_role("button", name="Accept").tap()
    expect(ayse.get_by_text(f"is booked for {ZOE}.")).to_be_visible()
    marco.get_by_role("link", name="Find a free seat").tap()
    marco.get_by_role("button", name="Book Judo 14").tap()
    expect(marco.get_by_text(f"is booked for {BROTHER}.")).to_be_visible()

    steps.go_to(page, "Families")
    with page.expect_download() as started:
        page.get_by_role("link", name="All passes (PDF)").click()
    assert len(PdfReader(started.value.path()).pages) == 2

    steps.go_to(page, "Providers")
    judo = page.get_by_role("region", name="Judo Club")
    judo.get_by_role("button", name="Make a link").click()
    provider = new_page(**PHONE)
    provider.goto(judo.get_by_label("Their link").input_value())
    expect(provider.get_by_role("row", name=BROTHER)).to_contain_text(re.compile(r"Marco 07700 900123\s*Yes"))
    assert provider.locator(".attendance .scroll").evaluate("list => list.scrollWidth <= list.clientWidth")
    expect(provider.get_by_text(ZOE)).to_have_count(0)

    ayse.get_by_role("link", name="Your family").tap()
    ayse.get_by_role("link", name="Payment").tap()
    expect(ayse.get_by_role("row", name="Still to pay")).to_contain_text("40.00")
    steps.go_to(page, "Payments")
    page.get_by_role("button", name="Mark as paid Ayse").click()
    page.get_by_role("button", name="Remind 1 family").click()
    site.wait_for("To: marco@example.org\n.*?40.00 is still to be paid")
    ayse.reload()
    expect(ayse.get_by_role("row", name="Still to pay").get_by_role("cell")).to_have_text("0.00")


def test_a_parent_chooses_without_javascript(site, page, new_page, tmp_path):
    phone = new_page(**PHONE, java_script_enabled=False)
    sign_up(site, phone, open_season(page, tmp_path), "ayse@example.org", ZOE)
    assert choose_five_full_days(phone) <= MOST_TAPS

    phone.get_by_role("link", name="Change the choices").tap()
    choice(phone, "Judo", 1).tap()
    phone.get_by_role("button", name="Fri 18").tap()
    expect(phone.get_by_text("Only one activity can be choice 1.").first).to_be_visible()
    expect(choice(phone, "Judo", 1)).to_be_checked()
    choice(phone, "Pony", 4).tap()
    phone.get_by_role("button", name="Fri 18").tap()
    phone.get_by_role("button", name="Finish").tap()
    expect(phone.get_by_role("main").get_by_role("listitem").first).to_contain_text("Judo 14")
