"""Publishing applies a plan's own changes to today's bookings."""

from datetime import datetime

import pytest
from django.conf import settings
from django.urls import reverse

from apps.rounds.models import Plan, Round
from apps.rounds.publishing.services import approve
from apps.rounds.services import change_settings
from tests.api.clients import filled, publish
from tests.api.examples import EXAMPLES, rows
from tests.holiday.season import PLACES, Parent, booked
from tests.pages import form_on
from tests.promises.steps import adjusted_copy, change, kept, offers, press
from tests.support import make_public, planned, round_with, solved, words_on

PUPILS = "id,name\n1,Ana\n2,Ben\n3,Cem\n4,Dan\n"
SEATS = {("1", "A"), ("2", "A"), ("3", "B"), ("4", "B")}


@pytest.fixture
def school(organisation, owner):
    round = round_with(organisation, "classes", students=PUPILS, classes="id,max_size\nA,3\nB,3\nC,1\n")
    make_public(planned(round, SEATS), owner)
    return round


def moving(school, owner, pupil, to):
    return adjusted_copy(school, owner, {row for row in SEATS if row[0] == pupil}, {(pupil, to)})


def choose(review, side):
    """Approves, and again if the choice has brought in a broken rule."""
    form = form_on(review, "collisions")
    reply = form.send({f"collision-{key}": side for key in form["collisions"].split()})
    if reply.status_code == 200:
        assert "it would break rules" in words_on(reply)
        form_on(reply, "collisions").send()


def test_two_planners_copies_both_land(school, owner):
    first, second = moving(school, owner, "1", "B"), moving(school, owner, "3", "A")
    make_public(first, owner)
    make_public(second, owner)
    assert booked(school) == {("1", "B"), ("2", "A"), ("3", "A"), ("4", "B")}


@pytest.mark.parametrize(("side", "place"), [("plan", "C"), ("bookings", "B")])
def test_staff_choose_where_both_moved_one_pupil(staff, school, owner, side, place):
    first, second = moving(school, owner, "1", "B"), moving(school, owner, "1", "C")
    make_public(first, owner)
    review = press(staff, second, "approve")
    assert "Ana: the plan changes what has been changed meanwhile." in words_on(review)
    assert "not approved yet" in words_on(form_on(review, "collisions").send())
    choose(review, side)
    press(staff, second, "publish")
    assert ("1", place) in booked(school)


@pytest.mark.parametrize(("side", "in_c"), [("plan", "3"), ("bookings", "1")])
def test_changes_that_break_a_rule_only_together_collide(staff, school, owner, side, in_c):
    first, second = moving(school, owner, "1", "C"), moving(school, owner, "3", "C")
    make_public(first, owner)
    review = press(staff, second, "approve")
    assert "Together they would break a rule" in words_on(review)
    choose(review, side)
    press(staff, second, "publish")
    assert booked(school) == {(pupil, "C" if pupil == in_c else place) for pupil, place in SEATS}


def test_a_collision_that_comes_after_approval_stops_the_publication(staff, school, owner):
    first, second = moving(school, owner, "1", "B"), moving(school, owner, "1", "C")
    approve(plan=second, version=second.version, by=owner)
    make_public(first, owner)
    review = press(staff, second, "publish")
    assert ("collides in 1 place" in words_on(review), ("1", "B") in booked(school)) == (True, True)
    choose(review, "plan")
    press(staff, second, "publish")
    assert ("1", "C") in booked(school)


def test_the_api_refuses_a_collision_until_it_is_given_a_side(api, school, owner):
    first, second = moving(school, owner, "1", "B"), moving(school, owner, "1", "C")
    make_public(first, owner)
    address = f"classes/rounds/{school.pk}/plans/{second.pk}/"
    assert api.refused("post", address + "approve/", version=1)[0] == 409
    [collision] = api.list(address + "collisions/")
    assert collision["booked"] + collision["planned"] == rows("student class", ("1", "B"), ("1", "C"))
    api.post(address + "approve/", version=1, choices={collision["key"]: "plan"})
    api.post(address + "publish/", version=1)
    assert ("1", "C") in booked(school)


def test_a_repair_leaves_an_offer_open_and_keeps_a_seat_that_was_booked_meanwhile(live, owner):
    Parent(live, "zoe").do("cancel", "pony")
    repair = solved(live)
    Parent(live, "lia").do("book", "clay")
    make_public(kept(repair, owner), owner)
    assert (offers(), ("lia", "clay") in booked(live)) == (1, True)


def test_a_cancellation_since_the_copy_stays(live, owner):
    plan = adjusted_copy(live, owner, added={("ben", "chess")})
    Parent(live, "lia").do("cancel", "heli")
    make_public(kept(plan, owner), owner)
    assert booked(live) == PLACES - {("lia", "heli")} | {("ben", "chess")}


def test_an_uploaded_plan_undoes_no_familys_doing_unasked(staff, live):
    lia = Parent(live, "lia")
    lia.do("cancel", "heli")
    lia.do("book", "clay")
    shown = words_on(press(staff, planned(live, PLACES), "approve"))
    assert (
        "Lia Rossi: Helicopter (Mon 14 Oct 2047 14:00) in place of Pottery (Fri 18 Oct 2047 09:00)." in shown
    )
    assert Plan.objects.latest("pk").status == "draft"


def test_a_rival_of_the_first_version_replaces_it_after_a_question(staff, organisation, owner):
    round = round_with(organisation, "classes", students=PUPILS, classes="id,max_size\nA,3\nB,3\n")
    other = {("1", "A"), ("2", "B"), ("3", "A"), ("4", "B")}
    first, second = planned(round, SEATS), planned(round, other)
    make_public(first, owner)
    review = press(staff, second, "approve")
    assert "was made before the first version was published" in words_on(review)
    form_on(review, "seen").send()
    press(staff, second, "publish")
    assert booked(round) == other


def test_an_owner_sees_who_has_no_class_before_approving(staff, school):
    plan = planned(school, SEATS - {("4", "B")})
    review = press(staff, plan, "approve")
    assert "Dan" in words_on(review).partition("Once published, it would break rules")[2][:120]
    assert Plan.objects.get(pk=plan.pk).status == "draft"
    form_on(review, "seen").send()
    assert Plan.objects.get(pk=plan.pk).status == "approved"


def test_a_number_of_classes_through_the_api_makes_them(api, organisation):
    round = round_with(organisation, "classes", students=PUPILS)
    api.patch(f"classes/rounds/{round.pk}/settings/", classes=2)
    plan = api.list(f"classes/rounds/{round.pk}/plans/{solved(round).pk}/rows/")
    assert (len(plan), len({row["class"] for row in plan})) == (4, 2)


def test_the_published_plan_shows_what_holds_and_its_version_what_was_published(staff, live):
    plan, lia = Plan.objects.get(), Parent(live, "lia")
    lia.do("cancel", "heli")
    lia.do("book", "clay")
    now = staff.get(reverse("download", args=[live.pk, plan.pk, "plan.csv"])).text
    version = reverse("version", args=[live.pk, 1])
    then = staff.get(version + "?download").text
    assert [("lia,clay" in each, "lia,heli" in each) for each in (now, then)] == [
        (True, False),
        (False, True),
    ]
    assert version in staff.get(plan.get_absolute_url()).text


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_version_outlasts_its_rows_and_their_bookings_end(api, staff, kind):
    example, round = EXAMPLES[kind], filled(api, kind)
    plan, gone = publish(api, round, example.best), next(iter(example.best[-1].values()))
    api.delete(f"{round}tables/{example.subjects}/{gone}/")
    for address in (plan["url"] + "rows/", round + "publications/1/rows/"):
        assert sorted(api.list(address), key=str) == sorted(example.best, key=str)
    assert [each["row"] for each in api.list(round + "bookings/", state="cancelled")] == example.best[-1:]
    assert "(deleted)" not in words_on(staff.get(reverse("version", args=[Round.objects.get().pk, 1])))


def test_a_plan_is_deleted_only_after_a_question_that_knows_of_its_approval(staff, school, owner):
    plan = planned(school, SEATS)
    question = form_on(staff.get(reverse("delete_plan", args=[school.pk, plan.pk])), "status")
    approve(plan=plan, version=0, by=owner)
    again = question.send()
    assert "This plan is approved" in words_on(again)
    form_on(again, "status").send()
    assert not Plan.objects.filter(pk=plan.pk).exists()


@pytest.mark.parametrize(
    ("side", "teachers"), [("bookings", "bob bob cy"), ("plan", "ada bob bob"), ("both", "bob bob bob")]
)
def test_a_section_that_changes_hands_is_one_collision_and_keeps_a_professor(
    staff, organisation, owner, side, teachers
):
    tables = {
        "courses": "id\nA\nB\nC\n",
        "professors": "id,expected_credits\nada,3\nbob,3\ncy,3\n",
        "workload": "course,type,sections,credits\nA,lab,1,3\nB,lab,1,3\nC,lab,1,3\n",
    }
    round = round_with(organisation, "teaching", **tables)
    change_settings(round=round, texts={"below": "3", "above": "3"}, by=owner)
    ada, bob, cy = (("ada", "A", "lab", 1), ("bob", "B", "lab", 1), ("cy", "C", "lab", 1))
    make_public(planned(round, {ada, bob, cy}), owner)
    first, second = (adjusted_copy(round, owner, {row}, {("bob", *row[1:])}) for row in (ada, cy))
    make_public(first, owner)
    review = press(staff, second, "approve")
    assert len(form_on(review, "collisions")["collisions"].split()) == 1
    choose(review, side)
    press(staff, second, "publish")
    assert [row[0] for row in sorted(booked(round), key=lambda row: row[1])] == teachers.split()


def test_a_version_keeps_the_times_that_it_was_published_with(staff, live):
    change(live, "occurrences", "heli", begin=datetime(2047, 10, 14, 15))
    assert (
        "Helicopter (Mon 14 Oct 2047 14:00)"
        in staff.get(reverse("version", args=[live.pk, 1]) + "?download").text
    )
