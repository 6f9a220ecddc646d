import pytest

from apps.holiday.models import Child
from apps.rounds.models import Booking, Plan, Publication
from apps.rounds.plans.selectors import FrozenPlan
from apps.rounds.store import Store
from tests.support import deliver_all, make_public, planned, words_on


def decide(browser, plan, step, **typed):
    page = browser.post(
        f"{plan.get_absolute_url()}decide/", {"step": step, "version": plan.version, **typed}, follow=True
    )
    plan.refresh_from_db()
    return page


def edit_zoe(staff, round, **values):
    address = f"{round.get_absolute_url()}tables/children/{Child.objects.get(code='007').pk}/"
    staff.post(address, {"id": "007", "name": "Zoé", "birthdate": "2017-10-13"} | values)


def test_a_planner_submits_and_the_owner_is_told_and_can_send_it_back(staff, planner, plan, mailoutbox):
    decide(planner, plan, "submit")
    deliver_all()
    assert mailoutbox[0].to == ["olga@example.org"]
    decide(staff, plan, "send_back", comment="Noël had no pony last year.")
    assert plan.status == "draft"
    assert "Noël had no pony last year." in words_on(planner.get(plan.get_absolute_url()))


@pytest.mark.parametrize("step", ["approve", "publish", "send_back"])
def test_a_planner_cannot_do_the_owners_part(planner, plan, step):
    assert decide(planner, plan, step).status_code == 403


def test_a_plan_is_published_only_once_approved(staff, plan):
    decide(staff, plan, "publish")
    assert plan.status == "draft"
    decide(staff, plan, "approve")
    assert "published as version 1" in words_on(decide(staff, plan, "publish"))


def test_an_owner_cannot_approve_a_change_that_they_have_not_seen(staff, plan):
    Plan.objects.update(version=1)
    assert "changed this plan meanwhile" in words_on(decide(staff, plan, "approve"))


def test_a_stale_plan_is_approved_only_after_somebody_has_kept_it(staff, round, plan):
    edit_zoe(staff, round, birthdate="2017-10-14")
    assert "The data has changed" in words_on(decide(staff, plan, "approve"))
    assert plan.status == "draft"
    decide(staff, plan, "keep")
    decide(staff, plan, "approve")
    assert plan.status == "approved"


def test_a_corrected_name_does_not_make_a_plan_stale(staff, round, plan):
    edit_zoe(staff, round, name="Zoë")
    assert "Stale" not in words_on(staff.get(plan.get_absolute_url()))


def test_publishing_again_numbers_the_version_and_touches_only_the_bookings_that_differ(owner, round, plan):
    make_public(plan, owner)
    make_public(planned(round, {("007", "c"), ("2", "c")}), owner)
    assert sorted(Booking.objects.values_list("publication__number", "state")) == [
        (1, "cancelled"),
        (1, "confirmed"),
        (2, "confirmed"),
    ]
    assert list(Plan.objects.order_by("pk").values_list("status", flat=True)) == ["superseded", "published"]


def test_a_published_version_stays_whole_whatever_happens_to_the_tables(staff, owner, round, plan):
    make_public(plan, owner)
    staff.post(f"{round.get_absolute_url()}tables/children/{Child.objects.get(code='007').pk}/delete/")
    staff.post(f"{plan.get_absolute_url()}delete/", {"status": "published"})
    frozen = FrozenPlan(Publication.objects.get(), Store(round))
    assert frozen.planner.evaluate(frozen.problem, frozen.rows).levels["preferences"] == 12
