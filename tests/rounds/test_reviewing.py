"""A plan in plain words, the desk's signals, and reviewers with their comments."""

import re

import pytest
from django.core import mail

from apps.accounts.models import User
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Child, Season
from apps.rounds.locking import changing
from apps.rounds.models import Comment, Role
from apps.rounds.privacy.erasing import erase_rows
from tests.rounds.programme import BEST, TABLES
from tests.rounds.test_desk import key, line, post
from tests.support import deliver_all, make_public, planned, round_with, words_on


@pytest.fixture
def plan(organisation):
    return planned(round_with(organisation, "holiday", **TABLES), BEST)


@pytest.fixture
def reviewer(staff, plan, signed_in):
    staff.post(f"{plan.round.get_absolute_url()}planners/", {"email": "rita@example.org", "role": "reviewer"})
    return signed_in(User.objects.get(email="rita@example.org"))


def test_a_statement_stands_beside_the_published_plans_and_leads_to_its_people(staff, owner, plan):
    make_public(plan, owner)
    worse = planned(plan.round, {("007", "p")})
    page = words_on(staff.get(worse.get_absolute_url()))
    assert "1 child made wishes and got nothing. Published: Every child who made a wish has a place." in page
    behind = words_on(staff.get(f"{worse.get_absolute_url()}outcome/children-who-got-nothing/"))
    assert [str(each) in behind for each in Child.objects.order_by("code")] == [False, True]


def test_a_cost_has_its_currency_where_the_language_puts_it(staff, organisation):
    activities = "id,name,max_children,price_child\npony,Pony,1,1200.5\nchess,Chess,5,0\n"
    plan = planned(round_with(organisation, "holiday", **TABLES | {"activities": activities}), BEST)
    Season.objects.filter(pk=season_of(plan.round).pk).update(currency="CHF")
    assert "It costs CHF 1,200.50, or CHF 600.25 for each child with a place." in words_on(
        staff.get(plan.get_absolute_url())
    )
    staff.post("/language/", {"language": "de"})
    assert "1.200,50 CHF" in words_on(staff.get(plan.get_absolute_url()))


def test_the_desk_marks_ratings_and_loads(staff, organisation):
    tables = {
        "courses": "id,name\nOPT,Optics\n",
        "professors": "id,name,expected_credits\nida,Ida,12\njon,Jon,12\n",
        "workload": "course,type,sections,credits\nOPT,lab,9,3\n",
        "preferences": "professor,course,rate\nida,OPT,-3\njon,OPT,9\n",
    }
    plan = planned(
        round_with(organisation, "teaching", **tables), {("ida", "OPT", "lab", 5), ("jon", "OPT", "lab", 4)}
    )
    over, exact = staff.get(f"{plan.get_absolute_url()}adjust/").context["columns"]
    assert [each.cards[0].signal.tone for each in (over, exact)] == ["bad", "good"]
    assert over.holder.tone != exact.holder.tone == "quiet"
    assert over.filled > exact.filled


def test_a_reviewer_is_invited_and_finds_nothing_to_press_but_comments(plan, reviewer):
    deliver_all()
    assert "read and comment" in mail.outbox[-1].body
    assert reviewer.get("/", follow=True).request["PATH_INFO"] == f"{plan.round.get_absolute_url()}plans/"
    for address in (plan.get_absolute_url(), f"{plan.get_absolute_url()}about/{key(Child, '2')}/"):
        page = reviewer.get(address).text
        main = page[page.index("<main") : page.index("</main>")]
        assert re.findall(r'<form method="post"[^>]* action="([^"]+)"', main) == [
            f"{plan.get_absolute_url()}comments/"
        ]
        assert {reviewer.get(link).status_code for link in re.findall(r'href="(/[^"#]+)', main)} == {200}


def test_a_comment_on_a_row_reaches_the_overview_and_the_desk_until_it_is_resolved(staff, plan, reviewer):
    post(reviewer, plan, "comments/", row=line("2", "c"), about=key(Child, "2"), text="Why <b>chess</b>?")
    comment, places = (
        Comment.objects.get(),
        (plan.round.get_absolute_url(), f"{plan.get_absolute_url()}adjust/"),
    )
    assert "Why &lt;b&gt;chess" in staff.get(plan.get_absolute_url()).text
    for child, is_shown in (("2", True), ("007", False)):
        assert (
            "chess&lt;" in staff.get(f"{plan.get_absolute_url()}about/{key(Child, child)}/").text
        ) == is_shown
    assert all(re.search("comment is not resolved|has a comment", staff.get(each).text) for each in places)
    post(staff, plan, f"comments/{comment.pk}/")
    post(reviewer, plan, f"comments/{comment.pk}/")
    assert "Resolved by Olga Owner" in words_on(reviewer.get(plan.get_absolute_url()))
    assert not any(
        re.search("comment is not resolved|has a comment", staff.get(each).text) for each in places
    )


def test_a_reviewer_resolves_only_their_own_comments(staff, plan, reviewer):
    post(staff, plan, "comments/", text="For the board.")
    assert post(reviewer, plan, f"comments/{Comment.objects.get().pk}/").status_code == 403


def test_a_new_role_replaces_the_other_and_a_removed_reviewer_reads_no_more(staff, plan, reviewer):
    team = f"{plan.round.get_absolute_url()}planners/"
    for role in ("planner", "reviewer"):
        staff.post(team, {"email": "rita@example.org", "role": role})
        assert Role.objects.get().name == role
    staff.post(f"{team}{Role.objects.get().membership_id}/remove/")
    assert reviewer.get(plan.get_absolute_url()).status_code == 404


def test_a_comment_about_somebody_is_erased_with_them(plan, reviewer):
    post(reviewer, plan, "comments/", about=key(Child, "2"), text="She is ill.")
    post(reviewer, plan, "comments/", text="Fine.")
    with changing(plan.round):
        erase_rows(plan.round, "children", [key(Child, "2")])
    assert [each.text for each in Comment.objects.all()] == ["Fine."]
