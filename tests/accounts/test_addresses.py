"""Tables, forms, the API, signing in and sending agree on what an address is."""

import re
import uuid
from importlib import import_module

import pytest
from django.apps import apps
from django.test import Client
from django.urls import reverse

from apps.accounts.forms import InviteForm
from apps.accounts.mail import write_to
from apps.accounts.models import Mail, Membership, User
from apps.accounts.services import add_member
from apps.api.serializers.people import InvitationSerializer
from apps.classes.models import TeacherAddress
from apps.classes.teachers.selectors import teachers_of
from apps.holiday.models import Child, Guardian
from apps.rounds.models import Answer
from apps.sheets.values.cells import Email, Unreadable
from apps.teaching.models import Professor
from tests.samples import HOLIDAY, TEACHING
from tests.support import deliver_all, make_public, planned, round_with, words_on

GOOD = [
    "Ada.Roy+pass@example.org",
    "o'neill@st-marys.kent.sch.example",
    "ada@müller.example",
    "ada@xn--mller-kva.example",
    "ada@straße.example",
    "ada@school.local",
]
BAD = [
    "a(b)@example.org",
    "élodie@example.org",
    "Élodie.Roy@example.org",
    "İpek@example.org",
    "ada..roy@example.org",
    "=?utf-8?q?ada?=@example.org",
    "ada@example",
    "ada@example.org.",
    "ada@exa_mple.org",
    '"ada roy"@example.org',
]


def migrate(name, function):
    getattr(import_module(name), function)(apps, None)


def ask_for_code(browser, address):
    return browser.post(reverse("account_request_login_code"), {"email": address})


@pytest.mark.parametrize("address", GOOD)
def test_whoever_a_table_can_name_can_be_invited_and_sign_in(organisation, address, mailoutbox):
    assert InviteForm({"email": address}).is_valid()
    assert InvitationSerializer(data={"email": address}).is_valid()
    member, browser = add_member(organisation=organisation, email=Email().parse(address)), Client()
    ask_for_code(browser, address)
    code = re.search(r"^[A-Z0-9-]{6,}$", mailoutbox[-1].body, re.MULTILINE)[0]
    browser.post(reverse("account_confirm_login_code"), {"code": code})
    assert browser.session["_auth_user_id"] == str(member.user_id)


@pytest.mark.parametrize("address", BAD)
def test_what_is_no_address_is_refused_everywhere_in_the_same_words(organisation, address):
    with pytest.raises(Unreadable) as refusal:
        Email().parse(address)
    said = str(refusal.value.message)
    assert address in said
    assert ("accent" in said) == (not address.isascii())
    assert InviteForm({"email": address}).errors["email"] == [said]
    assert not InvitationSerializer(data={"email": address}).is_valid()
    assert said in words_on(ask_for_code(Client(), address))


def test_both_spellings_of_a_domain_are_one_account(organisation):
    spellings = ("Ada@MÜLLER.example", "ada@xn--mller-kva.example")
    assert len({add_member(organisation=organisation, email=each) for each in spellings}) == 1


def test_mail_goes_to_the_domain_that_was_written(organisation, mailoutbox):
    member = add_member(organisation=organisation, email="ada@straße.example")
    write_to(membership=member, subject="Hello", body="Hello", path="/")
    deliver_all()
    assert mailoutbox[0].to == ["ada@xn--strae-oqa.example"]


def test_mail_to_a_stored_account_that_is_no_address_goes_to_nobody(organisation, mailoutbox):
    user = User.objects.create(email="a(b)@example.org")
    member = Membership.objects.create(organisation=organisation, user=user)
    write_to(membership=member, subject="Hello", body="Hello", path="/")
    deliver_all()
    assert not mailoutbox
    assert Mail.objects.values_list("error", "job").get() == (
        "This is not an email address. Correct it.",
        None,
    )


@pytest.mark.parametrize("address", BAD[:4])
def test_a_stored_faulty_address_is_shown_to_staff_and_holds_nobody_up(organisation, owner, staff, address):
    round = round_with(organisation, "teaching", **TEACHING)
    Professor.objects.filter(code="R").update(email=address)
    Professor.objects.filter(code="T").update(email="tom@example.org")
    make_public(planned(round, {("R", "GEO", "seminar", 1), ("T", "BOT", "seminar", 1)}), owner)
    assert [mail.membership.user.email for mail in Mail.objects.all()] == ["tom@example.org"]
    assert f"{address} Not an email address" in words_on(staff.get(reverse("answers", args=[round.pk])))


def test_a_guardian_stored_with_the_browsers_spelling_keeps_their_account_and_family(organisation):
    stored, spelt = "ada@xn--mller-kva.example", "ada@müller.example"
    round_with(organisation, "holiday", **HOLIDAY)
    family = Child.objects.first().family
    Child.objects.filter(family=family).update(guardian_email=stored)
    Guardian.objects.create(round=family.round, family=family, email=stored)
    user = User.objects.create(email=stored)
    migrate("apps.accounts.migrations.0003_one_spelling_of_domains", "respell")
    migrate("apps.holiday.migrations.0003_one_spelling_of_domains", "respell")
    assert User.objects.for_address(stored) == user
    assert Guardian.objects.get(email=spelt).family == family
    assert Child.objects.filter(family=family).first().guardian_email == spelt


@pytest.mark.parametrize(
    "rows",
    [
        "id,teacher\n1,Jo Hill <{0}>\n2,Jo Hill ({1})\n",
        "id,teacher\n1,Jo Hill({0})\n2,Jo Hill {1}\n",
        "id,teacher,teacher email\n1,Jo Hill,{0}\n2,Jo Hill,{1}\n",
    ],
)
@pytest.mark.parametrize(
    "addresses",
    [
        ("j.hill@oak.kent.sch.example", "jo.hill@mail.elm.k12.ca.example"),
        ("jö@example.org", "jo@example.org"),
    ],
)
def test_two_teachers_of_one_name_stay_two(organisation, rows, addresses):
    round = round_with(organisation, "classes", students=rows.format(*addresses))
    found = [(each.name, each.email, len(each.pupils)) for each in teachers_of(round).values()]
    assert found == [("Jo Hill", address, 1) for address in addresses]


def test_a_teacher_whose_long_address_was_read_as_their_name_keeps_what_was_stored(organisation):
    round = round_with(organisation, "classes", students="id,teacher\n1,Jo Hill <jo@oak.kent.sch.example>\n")
    namespace = uuid.UUID("5b0f6c0e-6a4e-4f0c-9d55-0c1a55e5c1a5")
    old = uuid.uuid5(namespace, f"{organisation.pk} Jo Hill <jo@oak.kent.sch.example ")
    TeacherAddress.objects.create(round=round, teacher=old, email="jo@example.org")
    Answer.objects.create(round=round, subject=old)
    migrate("apps.classes.migrations.0003_teachers_with_long_addresses", "move_keys")
    (teacher,) = teachers_of(round).values()
    assert (teacher.name, teacher.email) == ("Jo Hill", "jo@example.org")
    assert Answer.objects.get().subject == teacher.key
