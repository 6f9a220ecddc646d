import io
import re

import pytest
from django.conf import settings
from django.urls import reverse
from pypdf import PdfReader

from apps.accounts.logos import set_logo
from apps.rounds.lines import encode
from apps.rounds.plans.selectors import open_plan
from apps.rounds.store import Store
from apps.text import say
from tests.documents import pages_of, picture_file
from tests.rounds.test_desk import confirm, preview
from tests.support import hand_made_plan, key_of, planned, round_with, sample_round


def paper_of(staff, plan):
    return staff.get(reverse("download", args=[plan.round_id, plan.pk, "paper.pdf"])).content


@pytest.fixture
def school(organisation):
    return round_with(
        organisation,
        "classes",
        students="id,name,friends\na,Ana,b\nb,王小明,\nc,Cy,\nd,Di,\n",
        classes="id,max_size\nA,3\nB,3\n",
        rules="rule,student,classes\nin,a,A\nin,b,B\nin,c,A\n",
    )


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_plan_of_any_kind_has_a_paper_of_two_pages(staff, organisation, kind):
    plan = hand_made_plan(sample_round(organisation, kind, 60), "By hand")
    opened = open_plan(plan.round, plan.pk)
    assert staff.get(plan.get_absolute_url()).context["files"][0].filename == "paper.pdf"
    first, second = pages_of(paper_of(staff, plan))
    for words in ("Lakeside", "Autumn", "By hand", "Draft", "This plan breaks"):
        assert words in first
    for statement in opened.statements:
        assert " ".join(say(statement.text, opened.names).split()) in first
    for rule in opened.planner.rules:
        assert say(rule.label) in second


def test_it_sets_the_plan_beside_the_others(staff, school):
    planned(school, {("a", "A"), ("b", "B"), ("c", "A"), ("d", "B")}, "Apart")
    plan = planned(school, {("a", "A"), ("b", "A"), ("c", "A"), ("d", "B")}, "Together")
    first, second = pages_of(paper_of(staff, plan))
    assert "4 Pupils 2 Classes" in first
    assert "0 pupils of the 1 who named friends" in first
    assert re.search("Together This plan Apart Draft .* Pupils with a friend 1 of 1 0 of 1", second)


def test_it_tells_exceptions_from_rules_that_are_just_broken(staff, school):
    plan = planned(school, {("a", "A"), ("b", "B"), ("c", "B"), ("d", "A")})
    row = encode(
        Store(school).kind.planner.plan_table,
        (key_of(school, "students", "b"), key_of(school, "classes", "B")),
    )
    shown = preview(staff, plan, do="move", row=row, to=key_of(school, "classes", "A"))
    confirm(staff, shown, note="*Agreed* with #parents")
    second = pages_of(paper_of(staff, plan))[1]
    noted, others = second.split("Rules that are broken without an exception")
    assert re.search(r"王小明.* \*Agreed\* with #parents", noted)
    assert ("Cy" in others, "王小明" in others) == (True, False)


def test_it_names_the_settings_that_differ_and_carries_the_logo(staff, organisation):
    round = sample_round(organisation, "holiday")
    round.settings |= {"at_least": "3"}
    round.save()
    set_logo(organisation=organisation, file=picture_file())
    content = paper_of(staff, hand_made_plan(round))
    assert re.search(r"Setting In this plan Default \D+ 3 \d 4 Exceptions", pages_of(content)[1])
    assert len(PdfReader(io.BytesIO(content)).pages[0].images) == 1


def test_long_lists_and_names_are_cut_to_two_pages(staff, organisation):
    organisation.name = "W" * 200
    organisation.save()
    round = sample_round(organisation, "teaching", 60)
    plans = [hand_made_plan(round, "Wide " * 40) for _each in range(7)]
    first, second = pages_of(paper_of(staff, plans[0]))
    assert re.search(r"and \d\d more The mark on each bar .* Score", first)
    assert re.search(r"and \d+ more 5 The alternatives .* and 3 more", second)
