"""What professors state beside what staff do meanwhile, and what each is told."""

from decimal import Decimal

import pytest
from django.urls import reverse

from apps.rounds.kinds import kind_of
from apps.rounds.models import EnteredBy, Notice
from apps.rounds.tables.saving import editing
from apps.teaching.models import Claim
from apps.teaching.solver.inputs.policy_tables import LEAVE, RANKS
from apps.teaching.solver.inputs.tables import COURSES, DUTIES, PROFESSORS
from tests.api.clients import api_of
from tests.pages import form_on
from tests.support import key_of, planned, words_on
from tests.teaching.department import PLAN, field, fields_on, page, professor, rows, type_in, user
from tests.teaching.test_credits import claims


def decide(round, staff, **button):
    assert staff.post(claims(round), fields_on(staff.get(claims(round))) | button).status_code == 302


def staff_edit(round, **values):
    with editing(round, EnteredBy.STAFF) as draft:
        draft.edit(PROFESSORS, draft.row(PROFESSORS, professor(round, "ada").pk), values)


def can_teach(round):
    found = rows(round, "professors", "id", "main_area", "secondary_area", "other_courses")
    return next((main, second, set(others)) for id, main, second, others in found if id == "ada")


@pytest.fixture
def lecturer(round):
    """Ada's load comes from her rank."""
    with editing(round, EnteredBy.STAFF) as draft:
        draft.assign(RANKS, "expected_credits", {("Lecturer",): Decimal(12), ("Reader",): Decimal(8)})
    staff_edit(round, rank="Lecturer", expected_credits=None)


def wishes(round):
    api = api_of(round.organisation.memberships.get(user=user("ada")))
    return (
        api,
        f"/api/v1/teaching/rounds/{round.pk}/participants/{key_of(round, 'professors', 'ada')}/wishes/",
    )


def test_a_figure_that_staff_have_changed_since_is_not_called_confirmed(round, ada, staff):
    api, address = wishes(round)
    type_in(ada, page(round, "details"), {"expected_credits": "12"})
    decide(round, staff)
    assert api.get(address)["claim_status"] == "confirmed"
    staff_edit(round, expected_credits=Decimal(14))
    words = words_on(ada.get(page(round, "details")))
    assert "Credits to teach: 14. The department has made changes of its own" in words
    assert "confirmed what you stated" not in words
    assert api.get(address)["claim_status"] is None


def test_confirming_keeps_a_duty_that_staff_added_meanwhile(round, ada, staff):
    opened = ada.get(page(round, "details"))
    type_in(ada, page(round, "details"), {"expected_credits": "12"})
    with editing(round, EnteredBy.STAFF) as draft:
        draft.assign(DUTIES, "credits", {(key_of(round, "professors", "ada"), "Senate"): Decimal(1)})
    type_in(ada, page(round, "details"), {"duty-0": "Theses", "credits-0": "2"}, opened=opened)
    decide(round, staff)
    assert rows(round, "duties", "professor", "description") >= {("ada", "Senate"), ("ada", "Theses")}


def test_details_alone_are_no_answer_and_the_reminder_still_comes(round, ada, staff):
    type_in(ada, page(round, "details"), {"rank": "Reader", "expected_credits": "12"})
    api, address = wishes(round)
    api.patch(address, name="A. Ames")
    assert kind_of(round).audience.answered(round) == set()
    staff.post(reverse("answers", args=[round.pk]), {"remind": ""})
    assert Notice.objects.filter(topic=Notice.REMINDER).count() == 3
    type_in(ada, page(round, "ratings"), {field(round, course="ML"): "3"})
    assert kind_of(round).audience.answered(round) == {key_of(round, "professors", "ada")}


def test_another_area_can_be_rated_at_once_and_counts_when_staff_confirm(round, ada, staff):
    words = words_on(type_in(ada, page(round, "details"), {"secondary_area": "Data"}))
    assert "plans count with: Secondary area: –" in words
    assert can_teach(round) == ("AI", "", set())
    assert fields_on(ada.get(page(round, "details")))["secondary_area"] == "Data"
    assert "Databases" in words_on(ada.get(page(round, "ratings")))
    assert "Secondary area – Data" in words_on(staff.get(claims(round)))
    decide(round, staff)
    assert can_teach(round) == ("AI", "Data", set())


def test_a_declined_area_leaves_the_form_as_it_counts(round, ada, staff):
    type_in(ada, page(round, "details"), {"main_area": "Data"})
    decide(round, staff, decline="")
    assert can_teach(round)[0] == fields_on(ada.get(page(round, "details")))["main_area"] == "AI"


def test_going_back_to_the_area_that_counts_takes_the_claim_back(round, ada):
    type_in(ada, page(round, "details"), {"main_area": "Data"})
    type_in(ada, page(round, "details"), {"main_area": "AI"})
    assert not Claim.objects.exists()


def test_confirming_a_course_keeps_what_staff_entered_meanwhile(round, ada, staff):
    type_in(ada, page(round, "details"), {"other_courses": [key_of(round, "courses", "DB")]})
    staff_edit(round, other_courses=(key_of(round, "courses", "RO"),), secondary_area="Data")
    decide(round, staff)
    assert can_teach(round) == ("AI", "Data", {"DB", "RO"})


def test_a_course_that_is_deleted_while_it_is_asked_for_is_left_out(round, ada, staff):
    type_in(ada, page(round, "details"), {"other_courses": [key_of(round, "courses", "DB")]})
    pk = kind_of(round).models[COURSES.name].objects.get(code="DB").pk
    form_on(staff.get(reverse("delete_row", args=[round.pk, "courses", pk]))).send()
    assert ("DB",) not in rows(round, "courses", "id")
    decide(round, staff)
    assert can_teach(round) == ("AI", "", set())


def test_areas_sent_to_the_api_are_read_back_and_wait(round):
    api, address = wishes(round)
    told = api.patch(address, secondary_area="Data", other_courses=["DB"])
    assert (told["secondary_area"], told["other_courses"], told["claim_status"]) == (
        "Data",
        ["DB"],
        "waiting",
    )
    assert can_teach(round) == ("AI", "", set())


def test_null_in_the_api_asks_for_no_area_and_no_other_courses(round, staff):
    staff_edit(round, other_courses=(key_of(round, "courses", "DB"),))
    api, address = wishes(round)
    api.patch(address, main_area=None, other_courses=None)
    assert can_teach(round) == ("AI", "", {"DB"})
    decide(round, staff)
    assert can_teach(round) == ("", "", set())


def test_a_class_shows_its_hours_sections_credits_and_students_while_it_is_rated(round, ada):
    words = words_on(ada.get(page(round, "ratings")))
    assert "Students: 150" in words
    assert "lab Hours per week: 1.5 Sections: 5 Credits each: 1.5" in words
    api, address = wishes(round)
    [lab] = [each for each in api.get(address)["ratings"] if (each["course"], each["type"]) == ("ML", "lab")]
    assert [lab[name] for name in ("students", "hours_per_week", "sections", "credits")] == [150, 1.5, 5, 1.5]


def test_a_note_stands_beside_the_load_wherever_staff_plan(round, ada, staff):
    type_in(ada, page(round, "details"), {"note": "No <b>Fridays"})
    decide(round, staff)
    plan, key = planned(round, PLAN), key_of(round, "professors", "ada")
    for name, *more in [("board",), ("subject", key), ("teaching:loads",)]:
        assert "No &lt;b&gt;Fridays" in staff.get(reverse(name, args=[round.pk, plan.pk, *more])).text
    assert "1 professor has left a note." in words_on(staff.get(plan.get_absolute_url()))


def rank_and_own_credits(round):
    stored = professor(round, "ada")
    return stored.rank, stored.expected_credits


def test_another_rank_waits_for_staff_and_brings_its_load_once_confirmed(round, lecturer, ada, staff):
    words = words_on(type_in(ada, page(round, "details"), {"rank": "Reader"}))
    assert "plans count with: Academic rank: Lecturer" in words
    assert "plans count with 12." in words
    assert rank_and_own_credits(round) == ("Lecturer", None)
    assert fields_on(ada.get(page(round, "details")))["rank"] == "Reader"
    assert "Credits to teach, as stated: 8." in words
    assert "Credits to teach 12 8 Academic rank Lecturer Reader" in words_on(staff.get(claims(round)))
    decide(round, staff)
    assert rank_and_own_credits(round) == ("Reader", None)
    assert "Credits to teach: 8." in words_on(ada.get(page(round, "details")))


def test_a_load_that_follows_the_rank_is_not_left_without_one(round, lecturer, ada):
    assert "Choose one of the ranks" in words_on(type_in(ada, page(round, "details"), {"rank": ""}))
    assert not Claim.objects.exists()


@pytest.mark.parametrize(
    ("typed", "to_teach"),
    [({"duty-0": "Theses", "credits-0": "2"}, 10), ({"secondary_area": "Data"}, 12), ({"away": ["2"]}, 12)],
)
def test_a_load_still_follows_the_rank_after_something_else_is_confirmed(
    round, lecturer, ada, staff, typed, to_teach
):
    type_in(ada, page(round, "details"), typed)
    decide(round, staff)
    assert rank_and_own_credits(round) == ("Lecturer", None)
    words = words_on(ada.get(page(round, "details")))
    assert f"Credits to teach: {to_teach}. The department has confirmed what you stated." in words


@pytest.mark.parametrize(
    ("leave", "balance", "counted", "stated"),
    [("1", 0, 4.5, 6), ("0", 2, 7, 10), ("0", 5, 6, 9), ("0.5", -1, 7.75, 10)],
)
def test_the_credits_to_teach_allow_for_leave_and_balance(round, ada, leave, balance, counted, stated):
    """Of 9 credits in two semesters, and of the 12 that she then states."""
    staff_edit(round, balance=Decimal(balance))
    with editing(round, EnteredBy.STAFF) as draft:
        draft.assign(LEAVE, "share", {(key_of(round, "professors", "ada"), "1"): Decimal(leave) or None})
    assert f"Credits to teach: {counted}. " in words_on(ada.get(page(round, "details")))
    words = words_on(type_in(ada, page(round, "details"), {"expected_credits": "12"}))
    assert f"Credits to teach, as stated: {stated}. " in words
    assert f"plans count with {counted}. " in words
