"""A state machine takes a published round of each kind through random steps, by way of the API.

Beside it runs a plain model of what each person was promised, was told and has paid.
`pytest --long` runs it for minutes.
"""

from collections import Counter
from dataclasses import dataclass

import pytest
from django.conf import settings
from django.core import mail
from django.core.cache import cache
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from apps.holiday.models import Family
from apps.holiday.privacy.services import erase_family
from apps.rounds.permissions import access_to
from tests.api.clients import publish
from tests.promises.desk_steps import DeskSteps
from tests.promises.scenes import SCENES, SUBJECTS, address, named
from tests.support import deliver_all, run_at_random

FEE = 40
GONE, NEW = "This no longer holds:\n", "This is new:\n"


@dataclass
class Draft:
    url: str
    removed: set
    added: set


def is_holiday(machine):
    return machine.scene.table == "children"


class Promises(DeskSteps):
    def __init__(self, scene, api, round, owner):
        super().__init__()
        self._undo = transaction.atomic()
        self._undo.__enter__()
        cache.clear()
        mail.outbox.clear()
        self.scene, self.api, self.round, self.owner = scene, api, round, owner
        self.options, self.subjects = list(scene.options), list(SUBJECTS)
        self.addresses = {id: address(id) for id in SUBJECTS}
        self.promised = {(id, self.options[n // 2]) for n, id in enumerate(SUBJECTS)}
        self.published = publish(api, round, list(map(scene.line, self.promised)))["url"]
        self.versions = [set(self.promised)]
        self.told, self.drafts, self.ledger, self.paid, self.serial = {}, [], [], 0, 0
        self.departed = {}
        if is_holiday(self):
            api.patch(round + "season/", fee=FEE, currency="CHF")

    def teardown(self):
        transaction.set_rollback(True)
        self._undo.__exit__(None, None, None)

    def places(self, lines):
        return set(map(self.scene.place, lines))

    def bookings(self, state):
        return self.places(each["row"] for each in self.api.list(self.round + "bookings/", state=state))

    def own(self, subject):
        return {place for place in self.promised if place[0] == subject}

    def page_of(self, subject):
        [participant] = self.api.list(self.round + "participants/", search=self.addresses[subject])
        return f"{self.round}participants/{participant['subject']}/"

    @initialize(data=st.data(), is_fresh=st.booleans())
    def begin_with_two_planners(self, data, is_fresh):
        """So that even a short run publishes over somebody else's change, and has a difference to tell."""
        if not is_fresh:
            self.send_the_outbox()
            self.adjust_copies_of_the_published_plan(data, times=2)
            while self.drafts:
                self.publish_one(data, side="bookings")
            self.send_the_outbox()
        else:
            self.make_an_exception_and_repair(data)
            self.pin_a_crowd_and_note_the_remedies(data)

    # Plans

    @precondition(lambda self: len(self.drafts) < 3)
    @rule(data=st.data(), times=st.integers(1, 2))
    def adjust_copies_of_the_published_plan(self, data, times):
        for _time in range(times):
            url = self.api.post(self.published + "copy/")["url"]
            place = data.draw(st.sampled_from(self.subjects)), data.draw(st.sampled_from(self.options))
            had = self.places(self.api.list(url + "rows/"))
            removed = {each for each in had if self.scene.slot(each) == self.scene.slot(place)}
            added = {place} - had
            lines = {
                "removed": list(map(self.scene.line, removed)),
                "added": list(map(self.scene.line, added)),
            }
            self.api.post(url + "edits/", version=0, note="Asked for", **lines)
            self.drafts.append(Draft(url, removed, added))

    @precondition(lambda self: self.drafts)
    @rule(data=st.data(), side=st.sampled_from(["plan", "bookings"]))
    def publish_one(self, data, side):
        draft = self.drafts.pop(data.draw(st.integers(0, len(self.drafts) - 1)))
        version, offers = self.api.post(draft.url + "keep/", version=1)["version"], self.bookings("held")
        live, collisions = self.promised | offers, self.api.list(draft.url + "collisions/")
        if collisions:
            assert self.api.refused("post", draft.url + "approve/", version=version)[0] == 409
        choices = {each["key"]: side for each in collisions}
        self.api.post(draft.url + "approve/", version=version, choices=choices)
        seen = [(self.places(each["booked"]), self.places(each["planned"])) for each in collisions]
        changed = set(map(self.scene.slot, draft.removed | draft.added))
        for collision, (booked, planned) in zip(collisions, seen, strict=True):
            is_own = changed & set(map(self.scene.slot, booked | planned))
            assert is_own or "break a rule" in collision["reason"], "A needless collision."
        self.api.post(draft.url + "publish/", version=version)
        after = self.merged(draft, live, seen, side)
        assert self.bookings("held") == offers & after
        self.promised, self.published = after - offers, draft.url
        self.versions.append(set(self.promised))

    def merged(self, draft, live, collisions, side):
        """The plan's own change is applied to what holds now, unless it was shown as a collision."""
        contested = {self.scene.slot(place) for both in collisions for places in both for place in places}
        added = {p for p in draft.added if p[0] in self.subjects and p[1] in self.options}
        added, removed = (
            {p for p in each if self.scene.slot(p) not in contested} for each in (added, draft.removed)
        )
        after = live - removed | added
        assert max(Counter(map(self.scene.slot, after)).values(), default=1) == 1, (
            "A collision was not shown."
        )
        for booked, planned in collisions if side == "plan" else ():
            after = after - booked | planned
        return after

    # Tables

    @rule(data=st.data())
    def change_an_address(self, data):
        id, self.serial = data.draw(st.sampled_from(self.subjects)), self.serial + 1
        table, column, cell = self.scene.contact
        self.addresses[id] = address(f"{id}.{self.serial}")
        self.api.patch(
            f"{self.round}tables/{table}/{id}/", **{column: cell.format(id=id, address=self.addresses[id])}
        )

    @rule(data=st.data())
    def correct_a_name(self, data):
        id, self.serial = data.draw(st.sampled_from(self.subjects)), self.serial + 1
        self.api.patch(f"{self.round}tables/{self.scene.table}/{id}/", name=f"{named(id)} {self.serial}")

    @precondition(lambda self: len(self.subjects) > 2)
    @rule(data=st.data())
    def delete_somebody(self, data):
        id = data.draw(st.sampled_from(self.subjects))
        self.api.delete(f"{self.round}tables/{self.scene.table}/{id}/")
        if self.own(id):
            self.departed[self.addresses[id]] = id
        self.leave(id)

    def leave(self, id):
        self.subjects.remove(id)
        self.promised -= self.own(id)

    @precondition(lambda self: len(self.options) > 2 and self.scene.table != "courses")
    @rule(data=st.data(), way=st.sampled_from(["delete", "tick", "cancel"]))
    def take_an_option_away(self, data, way):
        id = data.draw(st.sampled_from(self.options))
        table = {"children": "occurrences", "professors": "courses", "students": "classes"}[self.scene.table]
        if way == "delete" or not is_holiday(self):
            self.api.delete(f"{self.round}tables/{table}/{id}/")
        elif way == "tick":
            self.api.patch(f"{self.round}tables/{table}/{id}/", cancelled=True)
        else:
            self.api.post(self.round + "cancellations/", occurrence=id)
        self.options.remove(id)
        self.promised = {place for place in self.promised if place[1] != id}

    @rule()
    def copy_to_next_year(self):
        self.api.post(self.round + "copy/", name="Next year")

    # Families

    @precondition(is_holiday)
    @rule(data=st.data(), times=st.integers(1, 3))
    def book_cancel_or_answer_an_offer(self, data, times):
        for _time in range(times):
            place = data.draw(st.sampled_from(self.subjects)), data.draw(st.sampled_from(self.options))
            is_offered = place in self.bookings("held")
            actions = (
                ["cancel"]
                if place in self.promised
                else ["accept", "leave"]
                if is_offered
                else ["book", "wait"]
            )
            self.act(place, data.draw(st.sampled_from(actions)))

    def act(self, place, action):
        address = f"{self.page_of(place[0])}children/{place[0]}/places/"
        reply = self.api.send("post", address, {"occurrence": place[1], "action": action})
        assert reply.status_code == 204 or (reply.status_code == 409 and action != "cancel")
        if reply.status_code == 204 and action in ("book", "accept"):
            seats = self.api.get(f"{self.round}tables/activities/{place[1]}/")["max_children"]
            assert sum(option == place[1] for _subject, option in self.promised) < seats
            self.promised.add(place)
        elif action == "cancel":
            self.promised.remove(place)

    @precondition(is_holiday)
    @rule(data=st.data(), amount=st.integers(1, 50), is_an_error=st.booleans())
    def pay(self, data, amount, is_an_error):
        page = self.page_of(data.draw(st.sampled_from(self.subjects)))
        bill = self.api.post(page + "payments/", amount=amount, day="2047-01-02")
        if is_an_error:
            self.api.delete(f"{page}payments/{bill['payments'][-1]['id']}/")
        else:
            self.paid += amount

    @precondition(lambda self: is_holiday(self) and len(self.subjects) > 2)
    @rule(data=st.data())
    def erase_a_family(self, data):
        id = data.draw(st.sampled_from(self.subjects))
        page = self.page_of(id)
        for place in sorted(self.own(id)):
            self.act(place, "cancel")
        while offers := sorted(place for place in self.bookings("held") if place[0] == id):
            self.act(offers[0], "leave")
        if paid := self.api.get(page + "bill/")["paid"]:
            self.api.post(page + "payments/", amount=-paid, day="2047-01-03")
            self.paid -= paid
        family = Family.objects.get(key=page.split("/")[-2])
        assert erase_family(access=access_to(family.round_id, self.owner), family=family)
        self.leave(id)
        self.versions = [{p for p in each if p[0] in self.subjects} for each in self.versions]

    # Mail

    @rule()
    def let_the_worker_send(self):
        deliver_all()
        for message in mail.outbox:
            if (
                "Dear" in message.body
                and "is free" not in message.subject
                and "no longer free" not in message.subject
            ):
                self.read(message)
        mail.outbox.clear()

    def read(self, message):
        """A letter says all that holds as it leaves, and just how that differs from the last."""
        [reader], text = message.to, message.body
        subject = self.departed.get(reader) or next(id for id in SUBJECTS if self.addresses[id] == reader)
        parts = {heading: text.partition(heading)[2].partition("\n\n")[0] for heading in (GONE, NEW)}
        rest = (
            text.rpartition("is cancelled for")[2].partition("\n\n")[2]
            if "is cancelled for" in text
            else text
        )
        for heading, part in parts.items():
            rest = rest.replace(heading + part, "")
        gone, new, whole = (self.scene.places_in(each, subject) for each in (*parts.values(), rest))
        if "You no longer take part" in text:
            gone, whole = whole, set()
        assert whole == self.own(subject)
        before = self.told.get(reader)
        assert (gone, new) == ((set(), set()) if before is None else (before - whole, whole - before))
        assert before is not None or "has changed" not in message.subject
        self.told[reader] = whole

    @rule()
    def send_the_outbox(self):
        self.api.post(self.round + "outbox/send/")
        self.let_the_worker_send()
        for id in self.subjects:
            assert self.told.get(self.addresses[id], set()) == self.own(id)
        assert self.api.post(self.round + "outbox/send/")["count"] == 0

    # What must hold after every step

    @invariant()
    def the_bookings_are_what_was_promised(self):
        cache.clear()  # of the limit on requests
        assert self.bookings("confirmed") == self.promised
        lines = (
            self.api.send("get", self.published + "files/plan.csv").content.decode("utf-8-sig").splitlines()
        )
        assert {tuple(line.split(",")[:2]) for line in lines[1:]} == {(a, str(b)) for a, b in self.promised}

    @invariant()
    def no_version_changes(self):
        for number in {1, len(self.versions)}:
            frozen = self.api.list(f"{self.round}publications/{number}/rows/")
            assert self.places(frozen) == self.versions[number - 1]

    @precondition(is_holiday)
    @invariant()
    def the_ledger_only_grows_and_adds_up(self):
        entries = [
            (e["id"], e["kind"], e["amount"]) for e in self.api.list(self.round + "ledger/", limit=1000)
        ]
        assert entries[: len(self.ledger)] == self.ledger
        self.ledger, sums = entries, Counter()
        for _id, kind, amount in entries:
            sums[kind] += amount
        placed, running = ({place[n] for place in self.promised} for n in (0, 1))
        due = FEE * len(placed), self.paid, 100 * len(running) + 7 * len(self.promised)
        assert (sums["fee"], sums["payment"], sums["cost"]) == due


@pytest.mark.parametrize("kind", settings.KINDS)
def test_what_was_promised_is_kept_and_told_whatever_happens(kind, api, owner, long):
    scene, round = SCENES[kind], api.post(f"{kind}/rounds/", name="Autumn", time_zone="UTC")["url"]
    api.post(round + "tables/", rows=scene.tables)
    api.patch(round + "settings/", **scene.settings)
    run_at_random(lambda: Promises(scene, api, round, owner), long=long)
