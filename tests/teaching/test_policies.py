"""Ranks, credit factors, leave, own limits, balances, and what a year hands to the next."""

from decimal import Decimal

import pytest

from apps.accounts.models import User
from apps.engine.planner import Inputs
from apps.engine.remedies import remedied
from apps.jobs.tasks import work_through
from apps.rounds.models import EnteredBy, Plan
from apps.rounds.people.services import invite_planner
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.selectors import inputs_of
from apps.rounds.services import change_settings, copy_round, describe_round
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read
from apps.teaching.models import Professor
from apps.teaching.solver.inputs.doubts import doubts
from apps.teaching.solver.inputs.policy_tables import RANKS
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from tests.pages import form_on
from tests.support import key_of, make_public, planned, round_with, words_on
from tests.teaching.solver.builders import solved

YEAR = {
    "courses": "id,name,area,semester,year,first_attempt\nOPT,Optics,,1,1,120\nACO,Acoustics,,2,3,30\n",
    "professors": "id,name,rank,expected_credits\nida,Ida,Professor,12\njon,Jon,Adjunct,6\n",
    "workload": "course,type,hours,sections\nOPT,lecture,3,1\nOPT,lab,2,3\nACO,lecture,3,1\nACO,lab,2,3\n",
}


def year(**tables):
    files = [File(f"{name}.csv", text.encode()) for name, text in (YEAR | tables).items()]
    return Inputs(read(PLANNER.schema, files), TeachingSettings())


def to_teach(inputs):
    return {key: each.expected for key, each in PLANNER.build(inputs).professors.items()}


def test_a_rank_gives_the_load_of_those_who_have_none():
    people = "id,rank,expected_credits\nida,professor,\njon,Professor,5\n"
    assert to_teach(year(professors=people, ranks="rank,expected_credits\nProfessor,9\n")) == {
        "ida": 9,
        "jon": 5,
    }


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        (
            {"professors": "id,rank\nida,Professor\njon,Profesor\n", "ranks": "rank,credits\nProfessor,9\n"},
            (3, "rank"),
        ),
        (
            {"professors": "id,rank\nida,Head\n", "ranks": "rank,credits\nHead,nine\nAdjunct,6\n"},
            (2, "credits"),
        ),
        ({"credit_rules": "type,factor\nlab,-1\n"}, (2, "factor")),
        ({"professors": "id,credits,min_credits,max_credits\nida,9,6,5\n"}, (2, "max_credits")),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(tables, place):
    with pytest.raises(BadInput) as error:
        year(**tables)
    assert [(each.row, each.column) for each in error.value.faults] == [place]


def test_a_credit_rule_for_a_class_type_that_nothing_has_is_doubted():
    inputs = year(credit_rules="type,factor\nlabb,2\nLabs,2\n")
    assert [each.message.values["word"] for each in doubts(inputs)] == ["labb"]


def test_each_credit_rule_that_matches_multiplies_unless_the_credits_are_given():
    rules = "type,year,min_students,factor\nLectures,,100,1.5\n,1,,2\n"
    workload = (
        "course,type,hours_per_week,credits,sections\nOPT,lecture,3,,1\nOPT,lab,2,2,3\nACO,lecture,3,,1\n"
    )
    assert [
        part.credits for part in PLANNER.build(year(credit_rules=rules, workload=workload)).parts.values()
    ] == [9, 2, 3]


@pytest.mark.parametrize(("share", "credits", "away"), [("", 6, ("1",)), ("0.5", 9, ())])
def test_leave_lowers_the_credits_in_proportion_and_a_whole_one_is_an_absence(share, credits, away):
    ida = PLANNER.build(year(leave=f"professor,semester,share\nIda,S1,{share}\n")).professors["ida"]
    assert (ida.expected, ida.away) == (credits, away)


def test_a_balance_is_settled_up_to_the_cap():
    assert to_teach(year(professors="id,credits,balance\nida,12,5\njon,6,-1.5\n")) == {"ida": 9, "jon": 7.5}


def test_own_limits_take_the_place_of_the_common_ones():
    people = "id,credits,min_credits,max_credits\nida,12,,7\njon,6,11,\n"
    inputs = year(professors=people)
    plan = PLANNER.arrange(PLANNER.build(inputs), solved(inputs).best.rows)
    assert [each.credits for each in plan.schedules.values()] == [7, 11]


@pytest.mark.parametrize(
    "tables",
    [
        {"rules": "rule,professor,type,year\nforbid,adjunct,lectures,1\n"},
        {"rules": "rule,professor,course,type\nforbid,Adjunct,,lecture\nforbid,Ida,ACO,lab\n"},
        {"group_bans": "group,type,year\nAdjunct,lecture,1\n"},
        {"courses": "id,semester,year,responsible\nOPT,1,1,Ida\nACO,2,3,\n"},
    ],
)
def test_one_row_keeps_the_adjunct_from_the_first_year_lecture(tables):
    keen = {"preferences": "professor,course,type,rate\njon,OPT,lecture,10\nida,OPT,lecture,-10\n"}
    assert ("jon", "OPT", "lecture", 1) in solved(year(**keen)).best.rows
    assert ("ida", "OPT", "lecture", 1) in solved(year(**keen | tables)).best.rows


def test_a_ban_for_a_rank_that_nobody_has_stops_a_run():
    [doubt] = PLANNER.doubts(year(group_bans="group,type\nAdjunt,lecture\n"))
    assert "Adjunt" in str(doubt.message)


@pytest.mark.parametrize(
    "tables",
    [
        {
            "courses": "id,area,responsible\nOPT,Physics,Jon\nACO,,\n",
            "professors": "id,name,area,credits\nida,Ida,Physics,12\njon,Jon,,6\n",
        },
        {"professors": "id,credits,max_credits\nida,12,11\njon,6,6\n"},
        {"professors": "id,credits,min_credits\nida,12,13\njon,6,6\n"},
        {
            "professors": "id,credits,max_new_courses\nida,12,0\njon,6,\n",
            "last_year": "professor,course,type,sections\nida,OPT,lab,0\n",
            "rules": "rule,professor,course\nrequire,ida,ACO\n",
        },
        {
            "professors": "id,credits,tags\nida,12,tutor\njon,6,tutor\n",
            "group_bans": "group,course,type\ntutor,OPT,lecture\n",
        },
    ],
)
def test_what_cannot_hold_is_a_conflict_with_a_remedy_that_gives_a_plan(tables):
    inputs = year(**tables)
    remedies = [
        remedy for conflict in solved(inputs).conflicts for remedy in conflict.remedies if remedy.edits
    ]
    assert any(solved(remedied(PLANNER, inputs, each)).best for each in remedies)


PLAN = {
    ("ida", "OPT", "lecture", 1),
    ("ida", "OPT", "lab", 3),
    ("ida", "ACO", "lab", 2),
    ("jon", "ACO", "lecture", 1),
    ("jon", "ACO", "lab", 1),
}


@pytest.fixture
def published(organisation, owner):
    """Ida teaches 13 of 12 credits, and Jon 5 of 6."""
    round = round_with(organisation, "teaching", **YEAR, last_year="professor,course,type\njon,OPT,lab\n")
    describe_round(round=round, name="Physics 2027/28")
    make_public(planned(round, PLAN), owner)
    return round


def following(round, owner):
    return inputs_of(copy_round(source=round, name="Next", time_zone="UTC", by=owner), ids="code")


def test_one_form_enters_a_leave_and_repairs_and_next_year_has_the_usual_load(staff, owner, published):
    change_settings(round=published, texts={"above": "6", "balance_cap": "0"}, by=owner)
    form = {"professor": key_of(published, "professors", "ida"), "semesters": "1", "percent": 100}
    assert "runs" in staff.post(f"{published.get_absolute_url()}teaching/leave/", form).url
    work_through("runs")
    ida = next(iter(OpenPlan(Plan.objects.latest("pk"), Store(published)).arranged.schedules.values()))
    assert (ida.professor.expected, ida.credits_in("1"), ida.credits > 0) == (6, 0, True)
    assert to_teach(following(published, owner))["ida"] == 12


def test_the_years_statement_becomes_the_next_years_balance(owner, published):
    inputs = following(published, owner)
    assert [row["balance"] for row in inputs.dataset["professors"]] == [1, -1]
    assert to_teach(inputs) == {"ida": 11, "jon": 7}
    jon = PLANNER.build(inputs).professors["jon"]
    assert (jon.last_year, jon.taught_before) == ({"ACO"}, {"ACO", "OPT"})


def test_a_copy_files_the_enrolment_under_its_sources_year_and_discounts_repeaters_once(organisation, owner):
    courses = "id,first_attempt,repeaters,enrolled\nOPT,100,40,120\nACO,30,,\n"
    round = round_with(organisation, "teaching", **YEAR | {"courses": courses})
    describe_round(round=round, name="2027/28")
    change_settings(round=round, texts={"repeater_share": "0.5"}, by=owner)
    inputs = following(round, owner)
    assert {row["academic_year"] for row in inputs.dataset["history"]} == {"2027/28"}
    assert PLANNER.build(inputs).courses["OPT"].students == 120


def test_an_extra_section_that_the_real_enrolment_did_not_need_earns_nothing():
    inputs = year(
        courses="id,enrolled\nOPT,50\n",
        workload="course,type,credits,seat_limit,max_sections\nOPT,lab,3,30,4\n",
    )
    plan = PLANNER.arrange(PLANNER.build(inputs), frozenset([("ida", "OPT", "lab", Decimal(4))]))
    assert plan.earned(next(iter(plan.schedules.values()))) == 6


def test_the_deans_report_has_the_years_that_its_reader_plans(staff, owner, published, signed_in):
    later = copy_round(source=published, name="Physics 2028/29", time_zone="UTC", by=owner)
    make_public(planned(later, PLAN - {("jon", "ACO", "lab", 1)}), owner)
    address = f"{later.get_absolute_url()}teaching/years/"
    words = words_on(staff.get(address))
    assert "Total 2 18 16 -2 0 2" in words
    assert "Total 2 18 18 0 0 0" in words.partition("Physics 2027/28")[2]
    invite_planner(round=later, email="pia@example.org", by=owner)
    assert "2027/28" not in words_on(signed_in(User.objects.get(email="pia@example.org")).get(address))


def test_professors_and_bans_follow_a_rank_that_is_renamed(organisation):
    tables = {"professors": "id,rank\nida,adjunct\n", "ranks": "rank,credits\nAdjunct,6\n"}
    round = round_with(organisation, "teaching", **YEAR | tables, group_bans="group,type\nAdjunct,lab\n")
    with editing(round, EnteredBy.STAFF) as draft:
        draft.edit(RANKS, draft.rows(RANKS)[0], {"rank": "Associate"})
    dataset = inputs_of(round).dataset
    assert (dataset["professors"][0]["rank"], dataset["group_bans"][0]["group"]) == ("Associate", "Associate")


def test_semesters_away_that_are_typed_with_a_comma_are_both(staff, organisation):
    round = round_with(organisation, "teaching", **YEAR)
    url = f"{round.get_absolute_url()}tables/professors/{Professor.objects.get(name='Jon').pk}/"
    form_on(staff.get(url), "away").send({"away": "1, 2"})
    assert Professor.objects.get(name="Jon").away == ["1", "2"]
