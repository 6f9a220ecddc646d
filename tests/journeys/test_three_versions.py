"""Three versions amid cancellations and changed addresses, with a real server and a real mail server."""

import pytest
import requests

from benchmarks.servers import PATIENCE, free_port, until
from tests.faults.test_mail import mail_server
from tests.journeys import steps
from tests.journeys.installation import installed
from tests.promises.scenes import SCENES, address

pytestmark = pytest.mark.browser

SCENE = SCENES["holiday"]


@pytest.fixture
def inbox():
    with mail_server(port := free_port()) as received:
        received.port = port
        yield received


@pytest.fixture
def site(browser, migrated, tmp_path, inbox):
    with installed(tmp_path, like=migrated) as installation:
        installation.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{inbox.port}"
        installation.serve()
        installation.add_worker()
        yield installation
    assert "Traceback" not in installation.output, installation.output


class Season:
    """The owner works in the browser where a question is asked, and by the API otherwise."""

    def __init__(self, site, page):
        self.page, self.headers = page, {"Authorization": f"Bearer {steps.new_token(page)}"}
        self.url = f"{site.url}/api/v1/holiday/rounds/"
        round = self.call("post", "", name="Autumn", time_zone="UTC")
        self.url, self.home = round["url"], f"/rounds/{round['id']}/"
        self.call("post", "tables/", rows=SCENE.tables)
        self.call("patch", "settings/", **SCENE.settings)

    def call(self, method, path, **body):
        reply = requests.request(
            method, self.url + path, json=body or None, headers=self.headers, timeout=PATIENCE
        )
        assert reply.ok, reply.text
        return reply.json() if reply.content else None

    def adjusted(self, plan, removed=(), added=()):
        copy = self.call("post", f"plans/{plan}/copy/")["id"]
        lines = {"removed": list(map(SCENE.line, removed)), "added": list(map(SCENE.line, added))}
        self.call("post", f"plans/{copy}/edits/", version=0, note="Asked for", **lines)
        return copy

    def act(self, email, child, occurrence, action):
        [family] = self.call("get", f"participants/?search={email}")["results"]
        path = f"participants/{family['subject']}/children/{child}/places/"
        self.call("post", path, occurrence=occurrence, action=action)

    def publish(self, plan, choice=None):
        self.page.goto(f"{self.home}plans/{plan}/")
        if self.call("get", f"plans/{plan}/")["stale"]:
            self.page.get_by_role("button", name="Keep it as it is").click()
        self.page.get_by_role("button", name="Approve").click()
        if choice:
            self.page.get_by_label(choice).check()
            self.page.get_by_role("button", name="Approve").click()
        self.page.get_by_role("button", name="Publish").click()
        self.page.get_by_text("The plan is published as version").wait_for()

    def send(self):
        self.page.goto(self.home + "outbox/")
        self.page.get_by_role("button", name="Send").click()
        self.page.get_by_text("on their way").or_(self.page.get_by_text("on its way.")).wait_for()
        until(lambda: not self.call("get", "outbox/?state=queued")["count"], "the mail")


def test_each_mailboxs_last_word_equals_that_familys_bookings(site, page, inbox):
    season, emails = Season(site, page), {id: address(id) for id in ("s1", "s2", "s3", "s4")}
    places = [("s1", "a"), ("s2", "a"), ("s3", "b"), ("s4", "b")]
    first = season.call("post", "plans/", rows=list(map(SCENE.line, places)))["id"]
    season.publish(first)
    season.send()

    swap = season.adjusted(first, removed=[("s1", "a"), ("s3", "b")], added=[("s1", "b"), ("s3", "a")])
    clash = season.adjusted(first, removed=[("s2", "a"), ("s3", "b")], added=[("s2", "b")])
    season.act(emails["s4"], "s4", "c", "book")
    season.publish(swap)
    emails["s1"] = "moved@example.org"
    season.call("patch", "tables/children/s1/", guardian_email=emails["s1"])
    season.send()

    season.publish(clash, choice="Keep the bookings")
    season.act(emails["s2"], "s2", "a", "cancel")
    season.call("post", "cancellations/", occurrence="c")
    emails["s4"] = "late@example.org"
    season.call("patch", "tables/children/s4/", guardian_email=emails["s4"])
    season.send()

    booked = {SCENE.place(each["row"]) for each in season.call("get", "bookings/?state=confirmed")["results"]}
    assert booked == {("s1", "b"), ("s3", "a"), ("s4", "b")}
    results = {to: text for to, text in zip(inbox, inbox.texts, strict=True) if "Your page has the" in text}
    for id, email in emails.items():
        whole = results[email].replace("\r\n", "\n").partition("\n\nYour page has")[0].rpartition("\n\n")[2]
        assert SCENE.places_in(whole, id) == {place for place in booked if place[0] == id}
