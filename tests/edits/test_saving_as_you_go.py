"""Forms that save themselves: “Saved” is true, a refusal has its reason, and sound answers are kept."""

from decimal import Decimal

import pytest
from django.urls import reverse

from apps.classes.setup.selectors import Aim, handle
from apps.classes.setup.services import choose_columns
from apps.classes.teachers.selectors import teachers_of
from apps.curriculum.models import Course, Lecturer, Score
from apps.holiday.bookings.organising import cancel_occurrence
from apps.holiday.models import Occurrence, Preference
from apps.holiday.solver.inputs.programme import OCCURRENCES
from apps.rounds.models import Phase, Round
from apps.rounds.store import Store
from apps.rounds.tables.services import delete_row, edit_row
from apps.teaching import selectors
from apps.teaching.models import Professor
from apps.teaching.solver.inputs.tables import PROFESSORS
from tests.holiday import season
from tests.pages import form_on
from tests.support import round_with, words_on


def is_saved(reply):
    return '<span class="good">Saved</span>' in reply.text


# A family's day


@pytest.fixture
def holiday(organisation):
    round = round_with(organisation, "holiday", **season.TABLES, preferences="child,occurrence,rank")
    Round.objects.update(phase=Phase.COLLECTING)
    return round


def monday(round):
    parent = season.Parent(round, "ben")
    return form_on(parent.get(parent.childs("choose_day", "2047-10-14")), "shown")


def ranks(round, **by_code):
    return {f"rank-{season.key(round, code)}": str(rank) for code, rank in by_code.items()}


def wishes():
    return dict(Preference.objects.values_list("occurrence__code", "rank"))


def test_tapping_next_on_a_day_that_the_other_guardian_has_ranked_meanwhile_keeps_their_choices(holiday):
    stale = monday(holiday)
    monday(holiday).autosave(ranks(holiday, pony=1, chess=2))
    assert stale.send(go="summary").status_code == 302
    assert wishes() == {"pony": 1, "chess": 2}


def test_a_page_that_shows_less_than_the_server_holds_does_not_say_saved(holiday):
    stale = monday(holiday)
    monday(holiday).autosave(ranks(holiday, pony=1))
    for rank in (2, 3):
        reply = stale.autosave(ranks(holiday, chess=rank))
        assert ("have been changed elsewhere" in reply.text, is_saved(reply)) == (True, False)
        assert wishes() == {"pony": 1, "chess": rank}


def test_typing_on_does_not_overwrite_the_others_answer_but_pressing_save_does(holiday):
    stale = monday(holiday)
    monday(holiday).autosave(ranks(holiday, pony=1))
    assert "ngozi@example.org has changed this to “1”" in words_on(stale.autosave(ranks(holiday, pony=2)))
    stale.autosave(ranks(holiday, chess=3))
    assert wishes() == {"pony": 1, "chess": 3}
    assert is_saved(stale.autosave(insist=""))
    assert wishes() == {"pony": 2, "chess": 3}


def test_changing_a_value_back_after_a_lost_reply_changes_it_back(holiday):
    day = monday(holiday)
    day.autosave(ranks(holiday, pony=1), reply_lost=True)
    assert is_saved(day.autosave(ranks(holiday, pony="")))
    assert wishes() == {}


def test_a_choice_that_was_cancelled_blocks_nothing(holiday, owner):
    monday(holiday).autosave(ranks(holiday, pony=1))
    cancel_occurrence(
        round=holiday, occurrence=season.key(holiday, "pony"), whole_chain=False, note="", by=owner
    )
    assert is_saved(monday(holiday).autosave(ranks(holiday, chess=1, pony=2)))
    assert is_saved(monday(holiday).autosave(ranks(holiday, heli=2)))
    assert wishes() == {"chess": 1, "heli": 2, "pony": 2}


def test_a_choice_that_was_deleted_is_refused_alone_and_with_its_reason(holiday):
    stale, typed = monday(holiday), ranks(holiday, pony=1, chess=2)
    delete_row(round=holiday, table=OCCURRENCES, pk=Occurrence.objects.get(code="pony").pk, by=None)
    assert "This is not in the programme." in words_on(stale.autosave(typed))
    assert wishes() == {"chess": 2}


# A professor's details


@pytest.fixture
def details(staff, organisation):
    tables = {
        "courses": "id,name\nML,Learning\n",
        "professors": "id,name,expected_credits\nada,Ada Ames,9\n",
        "workload": "course,type,sections,credits\nML,lecture,1,3\n",
        "duties": "professor,description,credits\nada,Dean,2\n",
    }
    round = round_with(organisation, "teaching", **tables)
    return lambda: form_on(
        staff.get(reverse("teaching:details", args=[round.pk, Professor.objects.get().key]))
    )


def stated():
    return selectors.stated(Professor.objects.get())


def test_a_professors_stale_page_leaves_what_staff_have_corrected(details):
    stale, ada = details(), Professor.objects.get()
    values = {"name": "Ada Ames-Roy", "expected_credits": Decimal(6)}
    edit_row(round=ada.round, table=PROFESSORS, pk=ada.pk, values=values, by=None)
    stale.autosave(rank="Reader", note="Thanks")
    assert (Professor.objects.get().name, stated().expected_credits, stated().note) == (
        "Ada Ames-Roy",
        6,
        "Thanks",
    )


def test_duties_are_merged_one_by_one(details):
    first, second = details(), details()
    first.autosave({"duty-1": "Libra", "credits-1": "1"}, reply_lost=True)
    first.autosave({"duty-1": "Library"})
    second.autosave({"duty-0": "", "credits-0": "", "duty-1": "Exams", "credits-1": "3"})
    assert stated().duties == {"Library": 1, "Exams": 3}


def test_a_half_filled_duty_loses_neither_the_duty_nor_the_fields_beside_it(details):
    reply = details().autosave({"credits-0": "", "expected_credits": "7", "note": "On leave in May"})
    assert ("Give the credits of this duty." in reply.text, is_saved(reply)) == (True, False)
    assert (stated().duties, stated().expected_credits, stated().note) == ({"Dean": 2}, 7, "On leave in May")


def test_a_refusal_gives_its_own_reason(details):
    form = details()
    Round.objects.update(phase=Phase.ARCHIVED)
    reply = form.autosave(rank="Reader")
    assert (reply.status_code, "Not saved. This round is archived." in words_on(reply)) == (409, True)


# A teacher's pupils


@pytest.fixture
def school(organisation, owner):
    pupils = "id,name,teacher,mark\n1,A,Tess,4\n2,B,Tess,4.5\n3,C,Tess,5\n4,D,Tess,3\n5,E,Tess,6\n"
    round = round_with(organisation, "classes", students=pupils)
    choose_columns(round=round, aims={"mark": Aim("mark")}, by=owner)
    return round


def roster(staff, round):
    return form_on(staff.get(reverse("classes:answer", args=[round.pk, *teachers_of(round)])))


def test_a_half_filled_separation_keeps_the_pair_and_the_marks_beside_it(staff, school):
    a, b, *_others = (row["id"] for row in Store(school).dataset["students"])
    form = roster(staff, school)
    assert is_saved(form.autosave(apart=[a, b]))
    reply = form.autosave({"apart": [a, ""], f"cell-{handle(a, 'mark')}": "5.5"})
    assert ("Choose the second pupil too." in reply.text, is_saved(reply)) == (True, False)
    tables = Store(school).dataset
    assert (len(tables["rules"]), tables["students"][0]["extras"]["mark"]) == (1, "5.5")
    form.autosave(apart=["", ""])
    assert not Store(school).dataset["rules"]


def test_a_mark_far_above_the_others_is_saved_only_when_the_teacher_insists(staff, school):
    form, first = roster(staff, school), Store(school).dataset["students"][0]["id"]
    assert "55 is far above the other marks" in words_on(
        form.autosave({f"cell-{handle(first, 'mark')}": "55"})
    )
    assert Store(school).dataset["students"][0]["extras"]["mark"] == "4"
    assert is_saved(form.autosave(insist=""))
    assert Store(school).dataset["students"][0]["extras"]["mark"] == "55"


# A lecturer's scores


def test_a_lecturers_stale_page_leaves_the_scores_that_were_given_meanwhile(staff, organisation):
    round = round_with(
        organisation, "curriculum", courses="id,name,credits,lecturer\nA,Algebra,3,N\nO,Optics,3,N\n"
    )
    algebra, optics = Course.objects.order_by("code")
    address = reverse("curriculum:score", args=[round.pk, Lecturer.objects.get().key, optics.key])
    stale = form_on(staff.get(address))
    form_on(staff.get(address)).autosave(school="3")
    stale.autosave({str(algebra.key): "7"})
    assert sorted(Score.objects.values_list("score", flat=True)) == [3, 7]
