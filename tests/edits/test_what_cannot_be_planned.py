"""A value that would block runs is refused when it is entered. One that is stored hides no published plan."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.classes.models import Pupil
from apps.classes.setup.selectors import Aim
from apps.classes.setup.services import choose_columns
from apps.edits.authors import hashed
from apps.holiday.models import Child, Preference
from apps.jobs.leases import Lease, LeaseLost
from apps.rounds.models import Plan, Run
from apps.rounds.phases import set_phase
from apps.rounds.runs.services import end_run, start_run
from apps.rounds.services import change_settings
from apps.teaching.models import Workload
from tests.pages import form_on
from tests.rounds.importing import upload
from tests.rounds.programme import BEST, TABLES
from tests.support import make_public, planned, round_with, words_on

MARK = f"extras-{hashed('mark')[:12]}"


@pytest.fixture
def round(organisation):
    return round_with(organisation, "holiday", **TABLES)


@pytest.fixture
def school(organisation, owner):
    round = round_with(organisation, "classes", students="name,mark\nA,4\nB,4.5\nC,5\nD,3\nE,6\n")
    choose_columns(round=round, aims={"mark": Aim("mark")}, by=owner)
    return round


def row_form(staff, table, record):
    return form_on(staff.get(reverse("edit_row", args=[record.round_id, table, record.pk])))


def test_a_rank_past_the_last_is_refused_in_a_form_and_in_a_file(staff, round):
    refused = row_form(staff, "preferences", Preference.objects.first()).send(rank="5")
    assert list(refused.context["form"].errors) == ["rank"]
    preview = staff.get(upload(staff, round, preferences="child,occurrence,rank\n2,p,1\n2,c,5\n"))
    assert "preferences.csv 3 rank This rank is past the last one, 4." in words_on(preview)
    assert not Preference.objects.filter(rank=5).exists()


def test_lowering_the_number_of_ranks_names_the_wishes_in_its_way(staff, round):
    refused = form_on(staff.get(reverse("settings", args=[round.pk]))).send(ranks="3")
    assert "Zoé · Chess (Sun 31 Oct 2027 10:00): This rank is past the last one, 3." in words_on(refused)
    round.refresh_from_db()
    assert round.settings["ranks"] == "4"


def test_more_ranks_do_not_hide_the_plans_that_were_made_before(staff, round):
    plan = planned(round, BEST)
    change_settings(round=round, texts={"ranks": "5"}, by=None)
    assert row_form(staff, "preferences", Preference.objects.get(rank=4)).send(rank="5").status_code == 302
    assert "It is shown with the round’s settings" in words_on(staff.get(plan.get_absolute_url()))


def test_a_stored_fault_is_named_with_a_link_and_the_published_plan_still_opens(staff, round, owner):
    plan, wish = planned(round, BEST), Preference.objects.get(rank=4)
    make_public(plan, owner)
    Preference.objects.filter(pk=wish.pk).update(rank=5)
    type(round).objects.update(revision=0)
    link = reverse("edit_row", args=[round.pk, "preferences", wish.pk])
    for address in (plan.get_absolute_url(), reverse("check", args=[round.pk])):
        assert f'<a href="{link}">Zoé · Chess' in staff.get(address).text
    assert "007,p" in staff.get(reverse("download", args=[round.pk, plan.pk, "plan.csv"])).text
    assert row_form(staff, "preferences", Preference.objects.get(rank=2)).send(rank="3").status_code == 302


def test_a_word_is_no_mark_even_where_another_pupil_has_it_already(staff, school):
    Pupil.objects.filter(name="A").update(extras=[["mark", "absent?"]])
    refused = row_form(staff, "students", Pupil.objects.get(name="B")).send({MARK: "absent?"})
    assert "is not a mark" in refused.context["form"].errors[MARK][0]


def test_a_mark_far_above_the_others_is_asked_about_once_and_then_stays_a_warning(staff, school):
    asked = row_form(staff, "students", Pupil.objects.get(name="B")).send({MARK: "55"})
    assert "55 is far above the other marks" in words_on(asked)
    assert "row 2, column mark: 45 is far above" in words_on(
        staff.get(upload(staff, school, students="name,mark\nB,45\n"))
    )
    assert form_on(asked).send().status_code == 302
    change_settings(round=school, texts={"classes": "2"}, by=None)
    assert "B, mark: 55 is far above" in words_on(staff.get(reverse("check", args=[school.pk])))


def test_a_birth_date_in_the_future_is_refused(staff, round):
    tomorrow = timezone.localdate() + timedelta(days=2)
    refused = row_form(staff, "children", Child.objects.first()).send(birthdate=tomorrow.isoformat())
    assert "is in the future" in refused.context["form"].errors["birthdate"][0]


def test_a_seat_limit_that_needs_too_many_sections_is_refused(staff, organisation):
    tables = {
        "courses": "id,enrolled\nML,5000\n",
        "professors": "id,expected_credits\nada,9\n",
        "workload": "course,type,seat_limit,credits\nML,lab,50,1\n",
    }
    round_with(organisation, "teaching", **tables)
    refused = row_form(staff, "workload", Workload.objects.get()).send(seat_limit="1")
    assert "5,000 sections" in refused.context["form"].errors["seat_limit"][0]


def test_archiving_ends_a_run_under_way_whose_worker_can_then_add_nothing(round, owner):
    lease = Lease.take(start_run(round=round, by=owner).job)
    set_phase(round=round, phase="archived", by=owner, as_owner=True)
    assert Run.objects.get().state == "finished"
    with pytest.raises(LeaseLost):
        lease.update(Run.objects.all(), best={})
    end_run(lease=lease)
    assert not Plan.objects.exists()
