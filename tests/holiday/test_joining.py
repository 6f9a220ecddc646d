"""The catalogue, signing up, guardians, duplicates and next year."""

import io
import re
from datetime import date, datetime

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils.formats import date_format
from PIL import Image

from apps.accounts.models import Mail, User
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import (
    Activity,
    Child,
    DoneBefore,
    Family,
    Guardian,
    Occurrence,
    Picture,
    Preference,
    Question,
    Reply,
)
from apps.rounds.models import Phase
from apps.rounds.services import copy_round
from tests.holiday.season import TABLES, Parent, child, page
from tests.support import round_with, words_on

NEW_CHILD = {
    "name": "Ida Berg",
    "birthdate": "2017-01-02",
    "contact-name": "Nils Berg",
    "contact-phone": "112",
}


def make_public(round):
    season = season_of(round)
    season.public = True
    season.save()
    return season.get_absolute_url()


@pytest.fixture
def catalogue(round):
    return make_public(round)


def ask_for_code(catalogue, email):
    browser = Client()
    browser.post(f"{catalogue}join/", {"email": email})
    return browser, mail.outbox[-1].body.split("\n\n")[1]


def sign_up(catalogue, email):
    browser, code = ask_for_code(catalogue, email)
    return browser, browser.post(f"{catalogue}code/", {"code": code}, follow=True)


def test_the_catalogue_exists_only_once_it_is_public(client, round):
    address = season_of(round).get_absolute_url()
    assert {client.get(address + more).status_code for more in ("", "join/", "code/")} == {404}
    make_public(round)
    assert f"Pony Willow Farm {date_format(date(2047, 10, 14), 'DAY_FORMAT')}, 09:00–12:00" in words_on(
        client.get(address)
    )


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("day=2047-10-16", {"Sailing"}),
        ("day=2047-10-14&age=9", {"Pony", "Chess"}),
        ("day=2047-10-14&age=10", {"Pony", "Chess", "Helicopter"}),
        ("day=soon&age=x", {"Pony", "Chess", "Helicopter", "Sailing", "Pottery"}),
    ],
)
def test_the_catalogue_is_filtered_by_day_and_age(client, catalogue, query, names):
    assert set(re.findall("<h2>(.*?)</h2>", client.get(f"{catalogue}?{query}").text)) == names


def test_a_picture_keeps_its_pixels_and_nothing_else(staff, client, round, catalogue):
    file, exif = io.BytesIO(), Image.Exif()
    exif[0x013B] = "The Photographer"
    Image.new("RGB", (50, 90), "red").save(file, "JPEG", exif=exif)
    pony = {"activity": Activity.objects.get(code="pony").pk}
    client.get(catalogue)
    staff.post(
        page(round, "pictures"),
        pony | {"picture": SimpleUploadedFile("a.jpg", file.getvalue() + b"appended")},
    )
    served = client.get(re.search(r'src="(/holiday/pictures/[^"]+)', client.get(catalogue).text)[1]).content
    assert Image.open(io.BytesIO(served)).getpixel((9, 9)) == pytest.approx((255, 0, 0), abs=3)
    assert b"Photographer" not in served
    assert b"appended" not in served
    drawing = SimpleUploadedFile("a.jpg", b"<svg></svg>")
    assert "This file is no picture." in words_on(
        staff.post(page(round, "pictures"), pony | {"picture": drawing}, follow=True)
    )
    assert bytes(Picture.objects.get().jpeg) == served


def test_an_account_is_made_only_by_the_right_code(catalogue):
    browser, code = ask_for_code(catalogue, "Nils@Example.org")
    assert "That is not the code" in words_on(browser.post(f"{catalogue}code/", {"code": "AAAA-AAAA"}))
    assert not User.objects.filter(email="nils@example.org").exists()
    home = browser.post(f"{catalogue}code/", {"code": code.lower()}, follow=True)
    assert "Who would like to come?" in words_on(home)


def test_a_code_cannot_be_guessed_at_for_long(catalogue):
    browser, code = ask_for_code(catalogue, "nils@example.org")
    for _try in range(5):
        browser.post(f"{catalogue}code/", {"code": "AAAA-AAAA"})
    assert "too many tries" in words_on(browser.post(f"{catalogue}code/", {"code": code}))


def test_a_guardian_from_the_organisers_file_finds_their_children(catalogue):
    shown = words_on(sign_up(catalogue, "ayse@example.org")[1])
    assert "Zoë Dvořák-Şahin" in shown
    assert "<b>=1+1" in shown
    assert "Ben" not in shown


def test_a_child_is_added_with_dated_consents_and_a_faulty_form_keeps_its_values(round, catalogue):
    question = Question.objects.create(round=round, label="Photos", wording="May we?")
    browser, home = sign_up(catalogue, "nils@example.org")
    address = home.request["PATH_INFO"] + "children/add/"
    faulty = browser.post(address, NEW_CHILD | {"birthdate": "2999-01-01"})
    assert "Please check the year of birth." in words_on(faulty)
    assert 'value="Ida Berg"' in faulty.text
    browser.post(address, NEW_CHILD | {f"question-{question.pk}": "yes"})
    reply = Reply.objects.get()
    assert (reply.value, reply.by.email, reply.child.guardian_phone) == ("yes", "nils@example.org", "112")
    assert "is in your family already" in words_on(
        browser.post(address, NEW_CHILD | {f"question-{question.pk}": "yes"})
    )


def test_no_new_family_joins_once_choices_are_closed(round, catalogue):
    round.phase = Phase.PLANNING
    round.save()
    assert "takes no new families" in words_on(sign_up(catalogue, "nils@example.org")[1])
    assert "Ben Okoro" in words_on(sign_up(catalogue, "ngozi@example.org")[1])


def test_a_second_guardian_sees_the_family_from_accepting_until_removed(round, signed_in):
    zoe = Parent(round, "zoe")
    zoe.post(zoe.page("guardians"), {"email": "Deniz@example.org"})
    invitation, deniz = Mail.objects.get().path, signed_in(User.objects.get(email="deniz@example.org"))
    assert deniz.get(zoe.page("answer")).status_code == 404
    assert Parent(round, "ben").post(invitation).status_code == 404
    assert "Zoë" in words_on(deniz.post(invitation, follow=True))
    zoe.post(zoe.page("remove_guardian", Guardian.objects.get(email="deniz@example.org").pk))
    assert deniz.get(zoe.page("answer")).status_code == 404


def test_staff_merge_a_child_who_was_entered_twice(staff, round):
    ben = Parent(round, "ben")
    ben.rank(pony=1)
    staff.post(page(round, "paper_form"), {"name": "okoro ben", "birthdate": "2016-05-06"})
    Child.objects.filter(name="okoro ben").update(birthdate=ben.child.birthdate)
    twin = Child.objects.get(name="okoro ben")
    for code in ("chess", "clay"):
        Preference.objects.create(
            round=round, child=twin, occurrence=Occurrence.objects.get(code=code), rank=1
        )
    assert "Ben Okoro seems to be entered more than once." in words_on(staff.get(page(round, "families")))
    staff.post(page(round, "merge"), {"kept": ben.child.pk, "duplicate": twin.pk})
    assert set(Preference.objects.values_list("child__code", "occurrence__code")) == {
        ("ben", "pony"),
        ("ben", "clay"),
    }
    assert (Child.objects.count(), Family.objects.count()) == (4, 3)


def test_the_season_form_refuses_to_close_before_it_opens_and_opens_a_new_round(staff, organisation):
    round = round_with(organisation, "holiday")
    form = {"public": "on", "cancel_hours": "48", "offer_hours": "24", "opens_at": "2047-07-01T08:00"}
    wrong = staff.post(page(round, "season"), form | {"closes_at": "2047-06-01T08:00"})
    assert "Choices must close after they open." in words_on(wrong)
    shown = words_on(staff.post(page(round, "season"), form, follow=True))
    assert "Choices open on Mon 1 Jul 2047 08:00." in shown
    round.refresh_from_db()
    assert round.phase == Phase.COLLECTING


def test_next_year_has_the_programme_the_families_and_what_was_done_once(staff, live, owner):
    Question.objects.create(round=live, label="Photos", wording="May we?")
    staff.post(f"{live.get_absolute_url()}phase/", {"phase": "archived"})
    following = copy_round(source=live, name="Next", time_zone="UTC", by=owner)
    assert Occurrence.objects.get(round=following, code="pony").begin == datetime(2048, 10, 12, 9)
    assert [(each.child.code, each.activity.code) for each in DoneBefore.objects.filter(round=following)] == [
        ("lia", "heli")
    ]
    assert child(following, "zoe").family == child(following, "max").family
    assert Question.objects.filter(round=following).count() == 1
    assert not Preference.objects.filter(round=following).exists()
    staff.post(page(following, "move"), {"first_day": "2048-10-19"})
    lia = Parent(following, "lia")
    monday = words_on(lia.get(lia.childs("choose"), follow=True))
    assert "Monday 19 October 2048" in monday
    assert "Helicopter" not in monday


def test_a_returning_family_finds_its_children_in_a_round_that_is_no_copy(organisation, live):
    programme = {name: TABLES[name] for name in ("activities", "occurrences")}
    empty = {"children": "id,name,birthdate\n", "preferences": "child,occurrence,rank\n"}
    following = round_with(organisation, "holiday", **programme, **empty)
    assert "Lia Rossi" in words_on(sign_up(make_public(following), "marco@example.org")[1])
    assert DoneBefore.objects.get(round=following).activity.code == "heli"
