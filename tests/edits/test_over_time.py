"""A state machine takes a round of each kind through random steps, by two staff and its participants.

Beside it runs a plain model of what each person entered. After every step the round must hold just that.
`pytest --long` runs it for minutes.
"""

import csv
import io
from dataclasses import dataclass, field

import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.urls import reverse
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
)

from apps.accounts.services import add_member
from apps.rounds.admission import admit
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.kinds import kind_of
from apps.rounds.models import Phase, Plan, Role, Round
from apps.rounds.store import Store
from tests.api.clients import api_of
from tests.edits.scenes import LATE, SCENES, Page
from tests.pages import Form, form_on
from tests.rounds.importing import apply, upload
from tests.support import make_public, planned, run_at_random, words_on


@dataclass
class Tab:
    """A page that somebody has open."""

    user: object
    person: str
    page: Page
    form: Form
    began: dict
    """By field, the value that the user's change starts from."""
    typed: dict = field(default_factory=dict)
    last_sent: dict | None = None


class Edits(RuleBasedStateMachine):
    def __init__(self, scene, staff, participants):
        """`staff` has each user's browser and API client, and `participants` a user and browser by key."""
        super().__init__()
        self._undo = transaction.atomic()
        self._undo.__enter__()
        cache.clear()
        scene.round.refresh_from_db()
        self.scene, self.round, self.staff, self.participants = scene, scene.round, staff, participants
        self.model = scene.cells()
        self.writers = {}
        """By cell, who changed it last and in which tab."""
        self.tabs, self.late, self.retired_ids, self.published = [], list(LATE), set(), None
        self.serial = 0

    def teardown(self):
        transaction.set_rollback(True)
        self._undo.__exit__(None, None, None)

    @property
    def people(self):
        return [key for key, column in self.model if column == "name"]

    def values_for(self, column):
        return st.sampled_from((self.scene.columns | self.scene.answers)[column])

    def enter(self, cell, value, user, tab=None):
        if self.model[cell] != value:
            self.model[cell], self.writers[cell] = value, (user, tab)

    def arrive(self, names):
        new = {key: row for key, row in self.scene.people().items() if key not in self.people}
        assert sorted(row["name"] for row in new.values()) == sorted(names)
        for key, row in new.items():
            self.model |= dict.fromkeys(
                ((key, name) for name in (*self.scene.columns, *self.scene.answers)), ""
            )
            self.model[key, "name"] = row["name"]
        return new

    # Forms

    @rule(data=st.data())
    def open_pages_about_somebody(self, data):
        """Two at a time, so that there is somebody to be overtaken."""
        person = data.draw(st.sampled_from(self.people[:2]))
        choices = [
            (user, browser, self.scene.row_page(person)) for user, (browser, _api) in self.staff.items()
        ]
        if person in self.participants:
            editors = [self.participants[person], *((user, each[0]) for user, each in self.staff.items())][:2]
            choices += [(*editor, page) for editor in editors for page in self.scene.own_pages(person)]
        for _tab in range(2):
            user, browser, page = choices[data.draw(st.integers(0, len(choices) - 1))]
            form = form_on(browser.get(page.address), "shown")
            shown = {name: form[name] for name in page.fields}
            assert shown == {name: self.model[person, column] for name, column in page.fields.items()}
            self.tabs = [*self.tabs[-3:], Tab(user, person, page, form, shown)]

    @precondition(lambda self: self.tabs)
    @rule(data=st.data(), times=st.integers(1, 4))
    def type_and_send(self, data, times):
        for _time in range(times):
            tab = self.tabs[data.draw(st.integers(0, len(self.tabs) - 1))]
            name = data.draw(st.sampled_from(list(tab.page.fields)))
            tab.typed[name] = data.draw(self.values_for(tab.page.fields[name]))
            if tab.person not in self.people:
                is_repeat = (
                    tab.form.data({name: [value] for name, value in tab.typed.items()}) == tab.last_sent
                )
                assert tab.form.send(tab.typed).status_code == 404 or is_repeat
            elif tab.page.saves_itself:
                self.autosave(tab, reply_lost=data.draw(st.booleans()))
            else:
                self.submit(tab, twice=data.draw(st.booleans()))
            self.holds_what_was_entered()

    def outcome(self, tab):
        """Where the user's changes start from, those that land, and those that somebody has overtaken."""
        began, landing, clashing = dict(tab.began), {}, {}
        for name, column in tab.page.fields.items():
            cell = tab.person, column
            if self.writers.get(cell, (None, None))[1] is tab:
                began[name] = self.model[cell]
            if (value := tab.typed.get(name, tab.began[name])) != began[name]:
                (landing if self.model[cell] in (began[name], value) else clashing)[name] = cell, value
        return began, landing, clashing

    def assert_told(self, reply, clashing):
        for cell, _value in clashing.values():
            change = f"changed this to “{self.model[cell]}”" if self.model[cell] else "emptied this"
            assert f"{self.writers[cell][0]} has {change}" in words_on(reply)

    def submit(self, tab, *, twice):
        _began, landing, clashing = self.outcome(tab)
        sent = tab.form.data({name: [value] for name, value in tab.typed.items()})
        replies = [tab.form.send(tab.typed) for _time in range(1 + twice)]
        assert replies[0].content == replies[-1].content
        if sent == tab.last_sent:
            return
        tab.last_sent = sent
        assert replies[0].status_code == (200 if clashing else 302)
        self.assert_told(replies[0], clashing)
        if clashing:
            kept = form_on(replies[0], "shown")
            assert all(kept[name] == value for name, (_cell, value) in (landing | clashing).items())
        for cell, value in () if clashing else landing.values():
            self.enter(cell, value, tab.user, tab)

    def autosave(self, tab, *, reply_lost):
        began, landing, clashing = self.outcome(tab)
        reply = tab.form.autosave(tab.typed, reply_lost=reply_lost)
        self.assert_told(reply, clashing)
        for cell, value in landing.values():
            self.enter(cell, value, tab.user, tab)
        if '<span class="good">Saved</span>' in reply.text:
            assert all(
                tab.form[name] == self.model[tab.person, column] for name, column in tab.page.fields.items()
            )
        if not reply_lost:
            tab.began = began | {name: value for name, (_cell, value) in landing.items()}

    @precondition(lambda self: self.late)
    @rule(data=st.data())
    def add_somebody_with_a_double_click(self, data):
        browser, _api = self.staff[data.draw(st.sampled_from(list(self.staff)))]
        form = form_on(browser.get(reverse("add_row", args=[self.round.pk, self.scene.table])))
        name = self.late.pop()
        for _click in range(2):
            form.send(self.scene.needed | {"name": name})
        [row] = self.arrive([name]).values()
        assert row["id"] not in self.retired_ids

    @precondition(lambda self: len(self.people) > 3)
    @rule(data=st.data())
    def delete_somebody(self, data):
        key = data.draw(st.sampled_from(self.people))
        row, (browser, _api) = self.scene.people()[key], next(iter(self.staff.values()))
        form_on(browser.get(reverse("delete_row", args=[self.round.pk, self.scene.table, row.pk]))).send()
        self.model = {cell: value for cell, value in self.model.items() if cell[0] != key}
        self.retired_ids.add(row["id"])

    # The API

    @rule(data=st.data(), new_id=st.booleans())
    def patch_and_retry_after_a_later_change(self, data, new_id):
        key, column = (
            data.draw(st.sampled_from(self.people)),
            data.draw(st.sampled_from(list(self.scene.columns))),
        )
        first, second = data.draw(self.values_for(column)), data.draw(self.values_for(column))
        user, self.serial = data.draw(st.sampled_from(list(self.staff))), self.serial + 1
        api, id = self.staff[user][1], self.scene.people()[key]["id"]
        address = f"{self.round.kind}/rounds/{self.round.pk}/tables/{self.scene.table}/{id}/"
        retried = {
            "body": self.scene.for_api(column, first),
            "headers": {"Idempotency-Key": str(self.serial)},
        }
        reply = api.send("patch", address, **retried)
        self.enter((key, column), first, user)
        api.patch(
            address, **self.scene.for_api(column, second), **{"id": f"x{self.serial}"} if new_id else {}
        )
        self.enter((key, column), second, user)
        assert api.send("patch", address, **retried).json() == reply.json()

    # Files

    @rule(data=st.data(), ids=st.sampled_from(["the same", "afresh", "none"]), is_whole=st.booleans())
    def import_a_corrected_file(self, data, ids, is_whole):
        """It has a corrected name, a late arrival, new values or an empty column. Staff answer truthfully."""
        rows = self.scene.people()
        keys = list(data.draw(st.permutations(self.people)))[: None if is_whole else 2]
        numbers = [rows[key]["id"] for key in keys]
        numbers = {"the same": numbers, "afresh": numbers[1:] + numbers[:1], "none": [""] * len(keys)}[ids]
        column = data.draw(st.sampled_from(list(self.scene.columns)))
        lines = [
            {"id": id, "name": self.model[key, "name"], column: data.draw(self.values_for(column))}
            | {name: rows[key][name] for name in self.scene.needed}
            for key, id in zip(keys, numbers, strict=True)
        ]
        if data.draw(st.booleans()):
            lines[0]["name"] += "n"
        late = [self.late.pop(0)] if self.late and data.draw(st.booleans()) else []
        self.serial += 1
        lines += [
            {"id": f"n{self.serial}" * (ids != "none"), "name": name} | self.scene.needed for name in late
        ]
        user = data.draw(st.sampled_from(list(self.staff)))
        self.import_lines(self.staff[user][0], lines, [rows[key]["id"] for key in keys] + [""])
        for key, line in zip(keys, lines, strict=False):
            self.model[key, "name"] = line["name"]
            if any(each.get(column) for each in lines):
                self.enter((key, column), line[column], user)
        self.arrive(late)

    def import_lines(self, browser, lines, truth):
        text = io.StringIO()
        writer = csv.DictWriter(text, lines[0])
        writer.writeheader()
        writer.writerows(lines)
        cache.clear()  # of the limit on uploads
        preview = upload(browser, self.round, **{self.scene.table: text.getvalue()})
        questions = browser.get(preview).context["review"].questions.names
        browser.post(preview, {f"meaning:{q.key}": "=" + truth[q.mentions[0].row - 2] for q in questions})
        assert "The files are imported." in words_on(apply(browser, preview, overwrite="on"))

    # Plans

    @precondition(lambda self: not self.published)
    @rule()
    def publish(self):
        people, owner = self.scene.people(), next(iter(self.staff))
        lines = (
            {(people[key]["id"], *self.scene.place) for key in self.people[:3]}
            if self.scene.place
            else {("C1", 1)}
        )
        make_public(planned(self.round, lines), owner)
        Round.objects.update(phase=Phase.COLLECTING)
        self.published = booked_rows(Store(self.round))

    @precondition(lambda self: self.published)
    @rule()
    def look_at_the_published_plan(self):
        browser, _api = next(iter(self.staff.values()))
        assert "cannot be shown" not in browser.get(Plan.objects.get().get_absolute_url()).text
        staying = {line for line in self.published if line[0] in self.people or not self.scene.place}
        assert booked_rows(Store(self.round)) == staying

    @invariant()
    def holds_what_was_entered(self):
        assert self.scene.cells() == self.model


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_round_holds_what_each_person_entered_whatever_happens(kind, organisation, owner, signed_in, long):
    scene = SCENES[kind](organisation)
    Round.objects.update(phase=Phase.COLLECTING)
    planner = add_member(organisation=organisation, email="pia@example.org")
    Role.objects.create(round=scene.round, membership=planner, name="planner")
    staff = {each.user: (signed_in(each.user), api_of(each)) for each in (owner.memberships.get(), planner)}
    everyone = {each.subject: each for each in kind_of(scene.round).audience.participants(scene.round)}
    users = {
        key: admit(round=scene.round, participant=everyone[scene.subject_of(key)])[0].user
        for key in scene.people()
    }
    participants = {key: (user, signed_in(user)) for key, user in users.items()}
    run_at_random(lambda: Edits(scene, staff, participants), long=long)
