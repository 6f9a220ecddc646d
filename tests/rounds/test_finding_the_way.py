"""The menu, the one search box, the page about a row, the manual and the overview."""

import re

import pytest
from django.conf import settings
from django.urls import ResolverMatch

from apps.holiday.models import Child
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.kinds import kind_named, kind_of
from apps.rounds.manual.chapters import NAMES, chapter
from apps.rounds.manual.topics import COMMON, topic_of
from apps.rounds.models import Notice
from apps.rounds.people.services import invite_participants
from apps.rounds.plans.services import rename_plan
from apps.rounds.tables.services import edit_row
from tests.access.world import routes
from tests.rounds.programme import BEST, TABLES
from tests.support import (
    deliver_all,
    hand_made_plan,
    make_public,
    planned,
    round_with,
    sample_round,
    words_on,
)

PEOPLE = TABLES | {
    "children": "id,name,birthdate,guardian_email,guardian_phone\n"
    "007,Zoé Weiß,2016-01-01,weiss@example.org,079 555 01 02\n2,Émile Zola,2016-01-01,zola@example.org,\n"
}


@pytest.fixture
def people(organisation):
    return round_with(organisation, "holiday", **PEOPLE)


@pytest.mark.parametrize("kind", settings.KINDS)
def test_the_menu_has_at_most_ten_steps_and_every_table_is_inside_one(staff, owner, organisation, kind):
    round = sample_round(organisation, kind)
    make_public(hand_made_plan(round), owner)
    entries = staff.get(round.get_absolute_url()).context["menu"].entries
    assert len(entries) <= 10
    tabs = [tab.href for entry in entries for tab in staff.get(entry.href).context["menu"].tabs]
    assert len(tabs) == len(set(tabs))
    assert {f"{round.get_absolute_url()}tables/{name}/" for name in kind_of(round).models} <= set(tabs)


@pytest.mark.parametrize("words", ["zoe", "WEISS zoé", "555 01", "0795550102"])
def test_the_search_opens_the_only_row_that_it_finds(staff, people, words):
    page = staff.get(f"{people.get_absolute_url()}search/", {"q": words}, follow=True)
    assert page.context["dossier"].row["name"] == "Zoé Weiß"


def test_finds_are_grouped_and_sorted_without_regard_to_accents(staff, people):
    groups = staff.get(f"{people.get_absolute_url()}search/", {"q": "zo"}).context["groups"]
    assert [link.label for link in groups[0].links] == ["Émile Zola", "Zoé Weiß"]
    assert "Nothing in this round" in words_on(staff.get(f"{people.get_absolute_url()}search/", {"q": "(.*"}))


def test_a_list_in_the_database_is_searched_without_regard_to_accents_and_case(staff, people):
    rename_plan(plan=planned(people, BEST), name="ÉTÉ (1)")
    found = (staff.get(f"{people.get_absolute_url()}plans/", {"q": words}) for words in ("ete (", "hiver"))
    assert [len(page.context["lines"]) for page in found] == [1, 0]


def test_the_page_about_a_child_has_wishes_places_reasons_mail_and_history(staff, owner, people):
    make_public(planned(people, BEST), owner)
    address = f"{people.get_absolute_url()}tables/children/{Child.objects.get(code='2').pk}/about/"
    page = words_on(staff.get(address))
    for words in (
        "zola@example.org",
        "Wishes",
        "is full",
        "Not sent yet",
        "Émile Zola has these places",
        "Booked:",
    ):
        assert words in page
    assert "weiss@example.org" not in page


def test_every_page_links_to_a_part_of_the_manual_that_exists():
    known = {name.rpartition(":")[2] for name, _parameters in routes()}
    kinds = [kind_named(kind).manual for kind in settings.KINDS]
    assert {
        name for topics in (COMMON, *kinds) for names in topics.values() for name in names.split()
    } <= known
    for full_name, _parameters in routes():
        namespace, _colon, name = full_name.rpartition(":")
        part, _mark, anchor = topic_of(ResolverMatch(print, (), {}, name, namespaces=[namespace])).partition(
            "#"
        )
        assert f'id="{anchor}' in chapter(part).html, full_name


@pytest.mark.django_db
def test_the_manual_has_every_chapter_and_no_link_that_leads_nowhere(client):
    assert set(NAMES) == {path.stem for path in (settings.BASE_DIR / "docs").glob("*.md")}
    for name in NAMES:
        for link in re.findall(r'href="(?!https?:)([^"]+)"', chapter(name).html):
            address, _mark, anchor = link.partition("#")
            assert f'id="{anchor}' in client.get(address or f"/manual/{name}/").text, f"{name}: {link}"
    assert client.get("/manual/settings/").status_code == 404


def test_a_round_under_way_shows_its_plan_and_only_what_is_due(staff, owner, people):
    plan = planned(people, BEST)
    page = staff.get(people.get_absolute_url())
    assert "1 child of 2 got a first choice." in words_on(page)
    assert [step.key for step in page.context["due"]] == ["review"]
    make_public(plan, owner)
    assert "outbox" in [step.key for step in staff.get(people.get_absolute_url()).context["due"]]


def test_the_overview_the_answers_and_the_families_count_alike(staff, owner, organisation):
    people = round_with(
        organisation, "holiday", **PEOPLE | {"preferences": "child,occurrence,rank\n007,p,1\n"}
    )
    invite_participants(round=people, audience=kind_of(people).audience, note="", by=owner)
    base = people.get_absolute_url()
    assert "1 of 2 have answered" in words_on(staff.get(base))
    assert "1 of 2 have answered" in words_on(staff.get(f"{base}answers/"))
    assert words_on(staff.get(f"{base}holiday/families/")).count("None yet") == 1


def test_somebody_counts_as_invited_once_their_mail_has_gone(staff, owner, organisation):
    round = sample_round(organisation, "teaching", 4)
    address = f"{round.get_absolute_url()}answers/"
    invite_participants(round=round, audience=kind_of(round).audience, note="", by=owner)
    assert "Invited" not in words_on(staff.get(address))
    deliver_all()
    assert words_on(staff.get(address)).count("Invited") == 4
    Notice.objects.all().delete()
    assert words_on(staff.get(address)).count("Not invited") == 4


def test_the_overview_names_the_result_that_must_go_by_letter(staff, owner, organisation):
    round = round_with(
        organisation, "holiday", **PEOPLE | {"children": PEOPLE["children"].replace("zola@example.org", "")}
    )
    make_public(planned(round, BEST), owner)
    assert "1 letter is for somebody without an email address." in words_on(
        staff.get(round.get_absolute_url())
    )


def test_a_guardians_new_number_reaches_the_siblings_row(owner, organisation):
    children = "id,guardian_email,guardian_phone\n007,w@ex.org,111\n2,w@ex.org,111\n3,b@ex.org,111\n"
    round = round_with(organisation, "holiday", **TABLES | {"children": children})
    edit_row(
        round=round,
        table=CHILDREN,
        pk=Child.objects.get(code="007").pk,
        values={"guardian_phone": "222"},
        by=owner,
    )
    assert list(Child.objects.order_by("pk").values_list("guardian_phone", flat=True)) == [
        "222",
        "222",
        "111",
    ]
