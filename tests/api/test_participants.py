"""What participants read and write themselves, and what staff settle with them."""

import json

import pytest
from django.conf import settings

from tests.api.clients import filled, publish
from tests.api.examples import EXAMPLES, rows


@pytest.fixture
def invited(api, member):
    """Gives the round's address, the client of the example's participant, and the address of their own."""

    def invite(kind):
        round = filled(api, kind)
        api.post(round + "invitations/")
        client = member(EXAMPLES[kind].participant)
        [own] = client.list(round + "participants/")
        return round, client, own["wishes_url"].removesuffix("wishes/")

    return invite


@pytest.mark.parametrize("kind", settings.KINDS)
def test_wishes_that_were_read_can_be_sent_back_as_they_are(invited, kind):
    _round, client, own = invited(kind)
    changed = client.patch(own + "wishes/", **EXAMPLES[kind].wishes)
    assert client.patch(own + "wishes/", **changed) == changed == client.get(own + "wishes/")


@pytest.mark.parametrize("kind", settings.KINDS)
def test_once_the_round_is_closed_only_staff_change_wishes(api, invited, kind):
    round, client, own = invited(kind)
    api.patch(round, phase="planning")
    before = client.get(own + "wishes/")
    assert not before["editable"]
    assert client.refused("patch", own + "wishes/", **EXAMPLES[kind].wishes) == (409, [])
    api.patch(own + "wishes/", **EXAMPLES[kind].wishes)
    assert client.get(own + "wishes/") != before


def test_a_family_ranks_what_its_child_can_choose_all_or_nothing(api, invited):
    round, family, own = invited("holiday")
    assert [each["occurrence"] for each in family.list(own + "children/007/options/")] == ["p", "c"]
    twice = [{"id": "007", "wishes": rows("occurrence rank", ("p", 2), ("c", 2))}]
    assert family.refused("patch", own + "wishes/", children=twice)[1][0] == ("children", 1, "wishes.p")
    foreign = [{"id": "2", "wishes": []}]
    assert family.refused("patch", own + "wishes/", children=foreign) == (400, [("children", 1, "id")])
    only = [{"id": "007", "wishes": rows("occurrence rank", ("c", 1)), "replace": True}]
    assert family.patch(own + "wishes/", children=only, confirm=True)["confirmed_at"]
    assert api.list(round + "tables/preferences/", child="007") == rows(
        "child occurrence rank entered_by", ("007", "c", 1, "participant")
    )


def test_a_family_adds_changes_and_removes_its_own_children(api, invited):
    round, family, own = invited("holiday")
    assert family.refused("post", own + "children/", name="Léa") == (400, [(None, None, "birthdate")])
    id = family.post(own + "children/", name="Léa", birthdate="2018-01-01")["id"]
    family.patch(f"{own}children/{id}/", notes="Shy")
    row = api.get(f"{round}tables/children/{id}/")
    assert (row["name"], row["notes"], row["guardian_email"]) == ("Léa", "Shy", "rey@example.org")
    assert family.refused("delete", own + "children/2/") == (404, [])
    family.delete(f"{own}children/{id}/")
    assert [each["name"] for each in family.list(own + "children/")] == ["Zoé"]


def test_a_familys_result_names_no_other_child_and_follows_the_bookings(api, member, invited):
    round, rey, own = invited("holiday")
    publish(api, round, EXAMPLES["holiday"].best)
    favre = member("favre@example.org")
    theirs = favre.list(round + "participants/")[0]["result_url"]
    result = favre.get(theirs)
    assert "Pony" in result["outcomes"][0]["reasons"][0]
    assert "Zoé" not in json.dumps(result, ensure_ascii=False)
    assert rey.refused("post", own + "children/2/places/", occurrence="c", action="cancel") == (404, [])
    rey.post(own + "children/007/places/", occurrence="p", action="cancel")
    assert rey.get(own + "result/")["outcomes"][0]["rows"] == []
    rey.post(own + "children/007/places/", occurrence="c", action="book")
    assert [each["occurrence"] for each in rey.list(own + "children/007/places/", state="confirmed")] == ["c"]
    assert api.post(round + "cancellations/", occurrence="c") == {"count": 2}
    assert favre.get(theirs)["outcomes"][0]["rows"] == []


def test_staff_set_the_season_and_note_payments(api, invited):
    round, family, own = invited("holiday")
    times = {"opens_at": "2027-09-02T00:00", "closes_at": "2027-09-01T00:00"}
    assert api.refused("patch", round + "season/", **times) == (400, [(None, None, "closes_at")])
    season = api.patch(round + "season/", fee=30, reduced_fee=12.5)
    assert api.patch(round + "season/", **season) == season
    publish(api, round, EXAMPLES["holiday"].best)
    api.patch(own + "bill/", reduced=True)
    [payment] = api.post(own + "payments/", amount=12.5, day="2027-09-01")["payments"]
    assert [each["due"] for each in api.list(round + "bills/", owing=True)] == [30]
    api.delete(f"{own}payments/{payment['id']}/")
    assert family.get(own + "bill/")["due"] == 12.5


def test_a_professor_never_reads_the_departments_ratings(api, invited):
    round, ada, own = invited("teaching")
    publish(api, round, EXAMPLES["teaching"].best)
    before = ada.get(own + "wishes/"), ada.get(own + "result/")["outcomes"]
    secret = {"professor": "ada", "source": "department", "course": "ML", "rate": -9}
    api.post(round + "tables/preferences/", rows=[secret])
    publish(api, round, EXAMPLES["teaching"].best)
    assert (ada.get(own + "wishes/"), ada.get(own + "result/")["outcomes"]) == before
    assert ada.list(own + "distribution/") == EXAMPLES["teaching"].best


def test_a_professors_faulty_rating_saves_nothing(invited):
    _round, ada, own = invited("teaching")
    ratings = [{"course": "ML", "rate": 1}, {"campus": "Moon", "rate": 3}]
    assert ada.refused("patch", own + "wishes/", name="A. Ames", ratings=ratings) == (
        400,
        [("ratings", 2, None)],
    )
    assert ada.get(own + "wishes/")["name"] == "Ada Ames"


def test_stated_credits_count_once_staff_confirm_what_they_have_read(api, invited):
    round, ada, own = invited("teaching")
    ada.patch(own + "wishes/", expected_credits=6)
    [claim] = api.list(round + "claims/", status="waiting")
    address = f"{round}claims/{claim['id']}/"
    api.post(address + "decline/", version=claim["version"], reply="Too many")
    assert ada.get(own + "wishes/")["claim_reply"] == "Too many"
    ada.patch(own + "wishes/", expected_credits=5, duties=[{"description": "Dean", "credits": 1.5}])
    assert api.refused("post", address + "confirm/", version=claim["version"]) == (409, [])
    assert api.get(round + "tables/professors/ada/")["expected_credits"] == 3
    api.post(address + "confirm/", version=claim["version"] + 1)
    assert api.get(round + "tables/professors/ada/")["expected_credits"] == 5
    assert [each["credits"] for each in api.list(round + "tables/duties/")] == [1.5]


def test_a_teacher_answers_the_schools_questions_about_their_own_pupils(api, invited):
    round, tess, own = invited("classes")
    api.post(round + "questions/", rows=[{"column": "option", "choices": ["arts", "sport"]}])
    sound = {"id": "1", "answers": {"option": ["arts"]}, "friends": ["2"]}
    for pupil, field in (
        ({"id": "2", "answers": {"option": ["chess"]}}, "answers.option"),
        ({"id": "2", "friends": ["3"]}, "friends"),
        ({"id": "3"}, "id"),
    ):
        assert tess.refused("patch", own + "wishes/", students=[sound, pupil]) == (
            400,
            [("students", 2, field)],
        )
    assert api.get(round + "tables/students/1/")["friends"] == []
    tess.patch(own + "wishes/", students=[sound])
    row = api.get(round + "tables/students/1/")
    assert (row["extras"]["option"], row["friends"]) == ("arts", ["2"])


def test_a_teachers_result_names_no_pupil_of_another_teacher(api, invited):
    round, tess, own = invited("classes")
    publish(api, round, EXAMPLES["classes"].best)
    told = json.dumps([tess.get(own + "result/"), tess.get(own + "wishes/")])
    assert "Ana Rey be with another pupil" in told
    assert "Yann" not in told


def test_a_teacher_loses_access_when_their_address_changes(api, invited):
    _round, tess, own = invited("classes")
    assert api.send("put", own + "email/", {"email": "Roth@example.org"}).json() == {
        "email": "roth@example.org"
    }
    assert tess.refused("get", own + "wishes/") == (401, [])


def test_a_study_is_started_and_stopped(api):
    round = filled(api, "classes")
    study = api.post(round + "studies/", count=3)
    assert (study["count"], study["open"]) == (3, 3)
    assert api.refused("post", round + "studies/") == (409, [])
    assert api.post(study["url"] + "stop/")["open"] == 0
    assert [each["state"] for each in api.list(study["url"] + "scenarios/")] == ["stopped"] * 3


def test_a_lecturer_scores_only_their_own_courses(api, invited):
    round, nadia, own = invited("curriculum")
    scores = rows("from to score", (None, "A", 4), ("A", "W", 9))
    assert nadia.refused("patch", own + "wishes/", scores=scores) == (400, [("scores", 2, "to")])
    assert nadia.refused("patch", own + "wishes/", avoid=[3]) == (400, [(None, None, "avoid")])
    nadia.patch(own + "wishes/", scores=scores[:1], avoid=[2])
    [row] = api.list(round + "tables/relevance/")
    assert row == scores[0] | {"lecturer": "N", "entered_by": "participant"}
    assert nadia.patch(own + "wishes/", scores=[scores[0] | {"score": None}])["scores"] == []
