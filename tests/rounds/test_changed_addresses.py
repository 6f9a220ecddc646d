"""Access and mail follow the address that a participant's row has now, in every kind."""

import re

import pytest
from django.conf import settings
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Mail, Membership, User
from apps.api.tokens import make_token
from apps.rounds.imports import services as imports
from apps.rounds.kinds import kind_named, kind_of
from apps.rounds.models import Exclusion, Notice, Role
from apps.rounds.people.selectors import respondents
from apps.rounds.people.services import invite_participants, invite_planner
from apps.rounds.services import copy_round
from apps.rounds.store import Store
from apps.rounds.tables.services import delete_row, edit_row, fill
from apps.sheets.dataset import File
from apps.sheets.export.writing import table_csv
from apps.sheets.values.cells import Email
from tests.support import deliver_all, hand_made_plan, link_in, make_public, round_with, words_on

WRONG, RIGHT, OTHER = "wrong@example.org", "right@example.org", "other@example.org"
KINDS = [kind for kind in settings.KINDS if kind_named(kind).audience]


class Case:
    """A published round whose results wait. The first row of its people has the wrong address."""

    def __init__(self, organisation, owner, staff, kind, mailbox):
        self.owner, self.staff, self.mailbox = owner, staff, mailbox
        self.round = round = round_with(organisation, kind)
        self.audience, planner = kind_of(round).audience, kind_of(round).planner
        self.table, self.column, self.written = where_addresses_are(planner.schema)
        sample = planner.sample(12, seed=1)
        sample[self.table.name][0][self.column] = self.written.format(WRONG)
        sample[self.table.name][-1][self.column] = OTHER
        fill(round=round, dataset=sample)
        self.invite()
        self.page = self.audience.page(round, self.respondent(WRONG).participant.subject)
        self.user = User.objects.get(email=WRONG)
        self.browser = Client()
        self.browser.force_login(self.user)
        self.token = make_token(membership=self.user.memberships.get(), name="Mine")
        self.link = link_in(*self.sent_to(WRONG))
        assert self.ways_in() == {"session", "token", "link"}
        make_public(hand_made_plan(round, subjects=None), owner)
        mailbox.clear()

    @property
    def row(self):
        return Store(self.round, "code").rows(self.table)[0]

    def respondent(self, email):
        return next(
            each for each in respondents(self.round, self.audience) if each.participant.email == email
        )

    def invite(self):
        invite_participants(round=self.round, audience=self.audience, note="", by=self.owner)
        deliver_all()

    def send(self):
        self.staff.post(reverse("outbox", args=[self.round.pk]))
        deliver_all()

    def sent_to(self, email):
        return [each for each in self.mailbox if each.to == [email]]

    def ways_in(self):
        """What still works for whoever has the wrong address."""
        statuses = {
            "session": self.browser.get(self.page).status_code,
            "token": ask_api(self.token).status_code,
            "link": Client().get(self.link).status_code,
        }
        return {way for way, status in statuses.items() if status == 200}

    def by_table(self, address):
        values = {self.column: self.written.format(address)}
        edit_row(round=self.round, table=self.table, pk=self.row.pk, values=values, by=self.owner)

    def by_import(self, address):
        rows = Store(self.round, "code").rows(self.table)
        rows[0][self.column] = self.written.format(address)
        upload = imports.receive(
            round=self.round, files=[File(f"{self.table.name}.csv", table_csv(self.table, rows))]
        )
        imports.apply(
            upload=upload, replace=False, revision=self.round.revision, overwrite_answers=False, by=self.owner
        )

    def by_api(self, address):
        token = make_token(membership=self.owner.memberships.get(), name="Office")
        reply = Client().patch(
            reverse(f"api:{self.round.kind}:row.{self.table.name}", args=[self.round.pk, self.row["id"]]),
            {self.column: self.written.format(address)},
            content_type="application/json",
            headers={"Authorization": f"Bearer {token}"},
        )
        assert reply.status_code == 200, reply.content

    def remove_member(self):
        membership = self.user.memberships.get()
        self.staff.post(reverse("remove_member", args=[membership.organisation_id, membership.pk]))


def where_addresses_are(schema):
    """The table, the column, and how an address is written there."""
    for table in schema.tables:
        for column in table.columns:
            if isinstance(column.cell, Email):
                return table, column.name, "{}"
    return schema["students"], "teacher", "Ana Rey <{}>"


def ask_api(token):
    return Client().get("/api/v1/token/", headers={"Authorization": f"Bearer {token}"})


def follow(message):
    """Signs in by a mail's link, and gives the page that it leads to."""
    return Client().post(link_in(message), follow=True)


@pytest.fixture(params=KINDS)
def case(request, organisation, owner, staff, mailoutbox):
    return Case(organisation, owner, staff, request.param, mailoutbox)


@pytest.mark.parametrize("way", [Case.by_table, Case.by_import, Case.by_api])
def test_a_corrected_address_gets_the_waiting_result_and_the_old_one_keeps_nothing(case, way):
    way(case, RIGHT)
    assert case.ways_in() == set()
    case.send()
    assert case.sent_to(WRONG) == []
    [result] = case.sent_to(RIGHT)
    assert "your result" in result.subject
    page = follow(result)
    assert (page.status_code, page.wsgi_request.user.email) == (200, RIGHT)
    assert page.redirect_chain[0][0] == case.page


def test_mail_that_is_on_its_way_turns_to_the_new_address(case):
    case.staff.post(reverse("outbox", args=[case.round.pk]))
    case.by_table(RIGHT)
    deliver_all()
    assert (len(case.sent_to(WRONG)), len(case.sent_to(RIGHT))) == (0, 1)


def test_a_printed_link_ends_with_its_address(case, no_mail_server, capsys):
    case.send()
    [printed] = [each for each in capsys.readouterr().out.split("To: ") if each.startswith(WRONG)]
    link = re.search(r"/invitations/\S+", printed)[0]
    assert Client().get(link).status_code == 200
    case.by_table(RIGHT)
    deliver_all()
    assert Client().get(link).status_code == 404
    assert f"To: {RIGHT}" in capsys.readouterr().out


def test_a_new_address_for_which_no_mail_waits_is_offered_for_inviting(case):
    case.send()
    case.by_table(RIGHT)
    case.invite()
    assert follow(*case.sent_to(RIGHT)).status_code == 200
    assert Client().get(link_in(*case.sent_to(WRONG))).status_code == 302
    assert WRONG in words_on(case.staff.get(reverse("outbox", args=[case.round.pk])))


def test_another_case_of_the_same_address_changes_nothing(case):
    case.by_table(WRONG.title())
    assert case.ways_in() == {"session", "token", "link"}


@pytest.mark.parametrize("how", ["cleared", "deleted"])
def test_an_address_that_goes_keeps_nothing(case, how):
    if how == "cleared":
        case.by_table("")
    else:
        delete_row(round=case.round, table=case.table, pk=case.row.pk, by=case.owner)
    assert case.ways_in() == set()
    case.send()
    assert case.mailbox
    assert case.sent_to(WRONG) == []


def test_the_old_address_keeps_what_another_round_gives_it(case, organisation):
    other = round_with(organisation, "teaching")
    invite_planner(round=other, email=WRONG, by=case.owner)
    case.by_table(RIGHT)
    assert case.ways_in() == {"token"}
    assert case.browser.get(other.get_absolute_url()).status_code == 200


def test_a_removed_member_gets_no_letter_and_no_role_until_an_owner_allows_it(case, organisation):
    case.remove_member()
    copy = copy_round(source=case.round, name="Spring", time_zone="UTC", by=case.owner)
    invite_participants(round=copy, audience=case.audience, note="", by=case.owner)
    case.invite()
    case.send()
    assert (case.ways_in(), case.sent_to(WRONG)) == (set(), [])
    assert not Membership.objects.filter(user__email=WRONG).exists()
    assert "Removed by an owner" in words_on(case.staff.get(reverse("answers", args=[case.round.pk])))
    token = make_token(membership=case.owner.memberships.get(), name="Office")
    address = reverse(f"api:{case.round.kind}:participants", args=[case.round.pk])
    listed = Client().get(address, headers={"Authorization": f"Bearer {token}"}).json()["results"]
    assert [each["email"] for each in listed if each["removed"]] == [WRONG]

    members = reverse("members", args=[organisation.pk])
    assert f"Allow again {WRONG}" in words_on(case.staff.get(members))
    case.staff.post(members, {"allow": WRONG})
    case.invite()
    assert follow(*case.sent_to(WRONG)).status_code == 200


def test_a_removed_address_is_noted_only_while_a_row_has_it(case):
    case.remove_member()
    assert Exclusion.objects.exists()
    case.by_table(RIGHT)
    assert not Exclusion.objects.exists()


@pytest.mark.parametrize("kind", ["teaching", "curriculum"])
def test_upgrading_ends_what_an_earlier_release_left_to_an_old_address(
    organisation, owner, staff, mailoutbox, kind
):
    case = Case(organisation, owner, staff, kind, mailoutbox)
    staff.post(reverse("outbox", args=[case.round.pk]))
    Store(case.round).query(case.table.name).filter(email=WRONG).update(email=RIGHT)
    call_command("migrate", verbosity=0)
    assert case.ways_in() == set()
    deliver_all()
    assert case.sent_to(WRONG) == case.sent_to(RIGHT) == []
    case.send()
    assert len(case.sent_to(RIGHT)) == 1


def test_upgrading_leaves_present_addresses_as_they_are(case):
    before = [list(model.objects.order_by("pk").values()) for model in (Role, Notice, Mail, Membership)]
    call_command("migrate", verbosity=0)
    assert [
        list(model.objects.order_by("pk").values()) for model in (Role, Notice, Mail, Membership)
    ] == before


class Planner:
    def __init__(self, rounds, owner, mailbox):
        for round in rounds:
            invite_planner(round=round, email="pat@example.org", by=owner)
        deliver_all()
        self.membership = Membership.objects.get(user__email="pat@example.org")
        self.token, self.links = make_token(membership=self.membership, name="Mine"), [*map(link_in, mailbox)]

    def working(self):
        replies = [ask_api(self.token), *map(Client().get, self.links)]
        return [reply.status_code == 200 for reply in replies]


def test_a_planners_link_ends_with_its_round_and_their_token_with_the_last(
    organisation, owner, staff, mailoutbox
):
    rounds = [round_with(organisation, "teaching"), round_with(organisation, "classes")]
    planner = Planner(rounds, owner, mailoutbox)
    assert planner.working() == [True, True, True]
    staff.post(reverse("remove_planner", args=[rounds[0].pk, planner.membership.pk]))
    assert planner.working() == [True, False, True]
    staff.post(reverse("remove_planner", args=[rounds[1].pk, planner.membership.pk]))
    assert planner.working() == [False, False, False]
    assert organisation.memberships.get().user == owner


def test_upgrading_ends_what_an_earlier_release_left_to_a_removed_planner(organisation, owner, mailoutbox):
    planner = Planner([round_with(organisation, "teaching")], owner, mailoutbox)
    Role.objects.all().delete()
    assert planner.working() == [True, True]
    call_command("migrate", verbosity=0)
    assert planner.working() == [False, False]
