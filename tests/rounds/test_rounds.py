import re

import pytest
from django.conf import settings
from django.test import override_settings

from apps.accounts.models import User
from apps.holiday.models import Activity, Child, DoneBefore, Preference
from apps.jobs.tasks import work_through
from apps.rounds.demo import PLANNER, REVIEWER, demo_roles, finish_demo, prepare_demo
from apps.rounds.models import Round
from tests.support import make_public, round_with, words_on


def next_step(staff, round):
    return staff.get(round.get_absolute_url()).context["next"].key


def test_the_checklist_starts_with_the_data(staff, organisation):
    assert next_step(staff, round_with(organisation, "holiday")) == "data"


def test_settings_are_read_like_flags_and_tick_their_step(staff, round):
    assert next_step(staff, round) == "settings"
    staff.post(f"{round.get_absolute_url()}settings/", {"objective": "cost", "budget": "1'200,50"})
    round.refresh_from_db()
    assert (round.settings["objective"], round.settings["budget"]) == ("cost", "1200.5")
    assert next_step(staff, round) != "settings"


def test_a_bad_setting_is_refused_and_the_others_stay_as_typed(staff, round):
    page = staff.post(f"{round.get_absolute_url()}settings/", {"ranks": "0", "budget": "77"})
    assert page.context["form"].errors.keys() == {"ranks"}
    assert b'value="77"' in page.content


@pytest.mark.parametrize(("configured", "offered"), [("UTC", ""), ("Europe/Oslo", "Europe/Oslo")])
def test_a_new_round_is_not_offered_utc_because_an_earlier_one_has_it(
    staff, round, settings, configured, offered
):
    settings.TIME_ZONE = configured
    page = staff.get(f"/organisations/{round.organisation_id}/rounds/new/holiday/")
    assert page.context["form"]["time_zone"].value() == offered


def test_a_copy_keeps_the_children_with_their_keys_and_remembers_lifetime_activities(
    staff, owner, round, plan
):
    make_public(plan, owner)
    Activity.objects.filter(code="pony").update(lifetime=True)
    form = {"name": "Next", "time_zone": "UTC", "source": round.pk}
    staff.post(f"/organisations/{round.organisation_id}/rounds/new/holiday/", form)
    copy = Round.objects.get(name="Next")
    assert Child.objects.get(round=copy, name="Zoé").key == Child.objects.get(round=round, name="Zoé").key
    assert list(DoneBefore.objects.filter(round=copy).values_list("child__name", "activity__name")) == [
        ("Zoé", "Pony")
    ]
    assert not Preference.objects.filter(round=copy).exists()


def test_sample_data_never_mixes_with_real_data(staff, round):
    assert staff.post(f"{round.get_absolute_url()}sample/").status_code == 409
    assert Child.objects.count() == 2


def test_a_published_round_can_be_deleted_whole(staff, owner, round, plan):
    make_public(plan, owner)
    staff.post(f"{round.get_absolute_url()}delete/")
    assert not Child.objects.exists()


@pytest.mark.parametrize("kind", settings.KINDS)
def test_the_pages_of_an_empty_round_open(staff, organisation, kind):
    page = staff.get(round_with(organisation, kind).get_absolute_url())
    links = [
        tab.href for step in page.context["menu"].entries for tab in staff.get(step.href).context["menu"].tabs
    ]
    assert dict.fromkeys(links, 200) == {href: staff.get(href, follow=True).status_code for href in links}


@pytest.mark.django_db
@override_settings(DEMO=True)
def test_the_demo_has_a_round_of_every_kind_and_each_role_gets_in(client):
    assert prepare_demo()
    assert prepare_demo()
    owner, *others = demo_roles()
    assert len(client.post(f"/demo/{owner.user.pk}/", follow=True).context["organisations"][0][1]) == len(
        settings.KINDS
    )
    for role in others:
        page = client.post(f"/demo/{role.user.pk}/", follow=True)
        if role.user.email in (PLANNER, REVIEWER):
            [(_membership, rounds)] = page.context["organisations"]
            page = client.get(rounds[0][0].get_absolute_url(), follow=True)
        assert page.status_code == 200
        assert page.request["PATH_INFO"].startswith("/rounds/")
        assert "nothing for you" not in words_on(page)


@pytest.mark.django_db
@override_settings(DEMO=True)
def test_the_demo_solves_its_rounds_and_publishes_one_of_them_once(client, monkeypatch):
    monkeypatch.setattr("apps.rounds.demo.SECONDS", 2)
    prepare_demo()
    work_through("runs")
    finish_demo()
    finish_demo()
    page = client.post(f"/demo/{demo_roles()[0].user.pk}/", follow=True)
    plans = [client.get(each.href).context for each in page.context["worth_trying"]]
    assert sorted(each["plan"].status for each in plans) == ["published", *["submitted"] * 3]
    assert [len(each["comments"]) for each in plans if each["plan"].status == "submitted"] == [1] * 3
    for each in plans:
        assert re.search(
            r"(\d+) of \1 have answered", words_on(client.get(f"{each['round'].get_absolute_url()}answers/"))
        )


@pytest.mark.django_db
def test_the_demo_refuses_a_real_installation():
    User.objects.create_superuser("real@example.org")
    assert not prepare_demo()
    assert User.objects.count() == 1


@pytest.mark.django_db
def test_the_health_check_needs_no_account(client):
    assert client.get("/healthz").json()["checks"]["database"]
