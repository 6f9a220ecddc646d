from decimal import Decimal

import pytest
from django.urls import reverse

from apps.accounts.models import Mail
from apps.rounds.locking import changing
from apps.rounds.selectors import inputs_of
from apps.rounds.services import copy_round
from apps.teaching import qualifications, selectors
from apps.teaching.models import Claim, Course, Duty, Workload
from apps.teaching.solver.planner import PLANNER
from tests.support import words_on
from tests.teaching.department import fields_on, page, professor, rows, type_in

STATED = {"expected_credits": "12", "duty-0": "Dean", "credits-0": "3", "duty-1": "Theses", "credits-1": "2"}


def to_teach(round, code="ada"):
    return PLANNER.build(inputs_of(round, ids="code")).professors[code].expected


def claims(round):
    return reverse("teaching:claims", args=[round.pk])


def test_stated_credits_count_only_once_staff_confirm_them(round, ada, staff):
    words = words_on(type_in(ada, page(round, "details"), STATED | {"away": ["2"]}))
    assert "as stated: 7. This waits for the department. Until it confirms, plans count with 9." in words
    assert to_teach(round) == 9
    assert "Confirm the stated credits" in words_on(staff.get(round.get_absolute_url()))

    listed = staff.get(claims(round))
    assert "Expected credits 9 12 Duty: Dean – 3 Duty: Theses – 2 Credits to teach 9 7" in words_on(listed)
    staff.post(claims(round), fields_on(listed))

    assert to_teach(round) == 7
    assert professor(round, "ada").away == ["2"]
    assert "The department has confirmed" in words_on(ada.get(page(round, "details")))
    assert "Nothing waits" in words_on(staff.get(claims(round)))


def test_staff_cannot_confirm_what_has_changed_since_they_read_it(round, ada, staff):
    type_in(ada, page(round, "details"), STATED)
    read = fields_on(staff.get(claims(round)))
    type_in(ada, page(round, "details"), {"expected_credits": "1"})
    assert staff.post(claims(round), read).status_code == 409
    assert to_teach(round) == 9


def test_a_professor_cannot_confirm_their_own_credits(round, ada, staff):
    type_in(ada, page(round, "details"), STATED)
    assert ada.post(claims(round), fields_on(staff.get(claims(round)))).status_code == 403
    assert to_teach(round) == 9


def test_a_declined_claim_changes_nothing_and_the_professor_learns_why(round, ada, staff):
    type_in(ada, page(round, "details"), STATED)
    staff.post(claims(round), fields_on(staff.get(claims(round))) | {"decline": "", "reply": "Bob is dean."})

    assert to_teach(round) == 9
    assert "Bob is dean." in words_on(ada.get(page(round, "details")))
    mail = Mail.objects.latest("pk")
    assert (mail.membership.user.email, "Bob is dean." in mail.body) == ("ada@example.org", True)


def test_confirming_a_dropped_duty_removes_it(round, staff):
    type_in(staff, page(round, "details", "bob"), {"duty-0": "", "credits-0": "", "expected_credits": "8,5"})
    staff.post(claims(round), fields_on(staff.get(claims(round))))
    assert to_teach(round, "bob") == Decimal("8.5")


def test_going_back_to_what_counts_takes_the_claim_back(round, ada):
    type_in(ada, page(round, "details"), {"expected_credits": "4"})
    type_in(ada, page(round, "details"), {"expected_credits": "9.0"})
    assert not Claim.objects.exists()


def test_a_name_counts_at_once_and_a_professor_cannot_change_what_is_the_departments(round, ada):
    type_in(
        ada, page(round, "details"), {"name": "Ada Ames-Lee", "email": "x@example.org", "part_time": "on"}
    )
    assert ("Ada Ames-Lee", "ada@example.org", False) in rows(
        round, "professors", "name", "email", "part_time"
    )
    assert not Claim.objects.exists()


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        ({"expected_credits": "-1"}, "is not a number from 0"),
        ({"credits-1": ""}, "Give the credits of this duty."),
        ({"duty-1": ""}, "Say what this duty is."),
        ({"duty-1": "Dean"}, "This duty is listed twice."),
    ],
)
def test_a_faulty_statement_is_explained_and_stays_as_typed(round, ada, wrong, reason):
    response = type_in(ada, page(round, "details"), STATED | wrong | {"rank": "Reader"})
    assert reason in words_on(response)
    assert fields_on(response).items() >= (STATED | wrong).items()
    claim = selectors.stated(professor(round, "ada"))
    assert "Dean" in claim.duties
    assert (len(claim.duties), claim.expected_credits >= 0) == (2 if "expected_credits" in wrong else 1, True)
    assert qualifications.stated(professor(round, "ada"))["rank"] == "Reader"


def test_sections_and_credits_follow_a_workload_as_it_is_typed(round, staff):
    lab = Workload.objects.get(type="lab")
    url = reverse("edit_row", args=[round.pk, "workload", lab.pk])
    assert "Sections to teach 5" in words_on(staff.get(url))
    words = words_on(type_in(staff, url, {"seat_limit": "20", "weeks": "7"}))
    assert words == "Students 150 Sections to teach 8 Credits each 0.75 Credits in all 6"
    assert Workload.objects.get(type="lab").seat_limit == 30


def test_a_duty_that_is_being_renamed_counts_once(round, staff):
    url = reverse("edit_row", args=[round.pk, "duties", Duty.objects.get().pk])
    words = words_on(type_in(staff, url, {"description": "Vice dean", "credits": "1,5"}))
    assert words == "Credits for duties 1.5 Credits to teach 7.5"


def test_an_area_typed_in_another_case_is_the_same_area(round, staff):
    staff.post(reverse("add_row", args=[round.pk, "courses"]), {"id": "NL", "area": "ai"})
    assert Course.objects.get(code="NL").area == "AI"


def test_the_checklist_compares_credits_and_names_a_shortage(round, staff):
    assert "Credits needed: 19.5. Available: 19." in words_on(staff.get(round.get_absolute_url()))
    with changing(round):
        Workload.objects.filter(course__code="DB").update(sections=3)
    step = next(s for s in staff.get(round.get_absolute_url()).context["steps"] if s.key == "balance")
    assert not step.done
    assert "Data" in str(step.text)


@pytest.mark.parametrize(("button", "next_year"), [({}, 9), ({"for_good": ""}, 6)])
def test_fewer_credits_last_for_this_year_unless_they_are_confirmed_for_good(
    round, ada, staff, owner, button, next_year
):
    type_in(ada, page(round, "details"), {"expected_credits": "6"})
    listed = staff.get(claims(round))
    assert "Confirm for this year" in words_on(listed)
    staff.post(claims(round), fields_on(listed) | button)
    assert to_teach(round) == 6
    assert to_teach(copy_round(source=round, name="Next", time_zone="UTC", by=owner)) == next_year
