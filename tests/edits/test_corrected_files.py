"""A file that comes a second time, or long after it was downloaded, changes only what its user means."""

import pytest
from django.urls import reverse

from apps.classes.models import Pupil
from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.teachers.selectors import teachers_of
from apps.rounds.admission import admit
from apps.rounds.kinds import kind_of
from apps.rounds.models import EnteredBy, Plan
from apps.rounds.services import change_settings
from apps.rounds.store import Store
from apps.rounds.tables.saving import editing
from tests.edits.test_rows_stay_themselves import DEGREE, DEPARTMENT, download_of, sent_in, types_in
from tests.pages import form_on
from tests.rounds.importing import apply, upload
from tests.support import planned, round_with, rows_in, uploads, words_on

LIST = "id,name,Maths,friends\n1,Ana Rey,4,\n2,Ben Favre,5,\n3,Cleo Monod,3,1\n4,Dan Roth,4,\n5,Eva Lutz,6,\n"


@pytest.fixture
def school(organisation):
    return round_with(organisation, "classes", students=LIST, classes="id,max_size\nA,9\nB,9\n")


@pytest.fixture
def answered(school):
    """A teacher has changed Ana's mark, and named Ben as her friend."""
    with editing(school, EnteredBy.PARTICIPANT, ids="code") as draft:
        [ana] = draft.find(STUDENTS, code="1")
        draft.edit(STUDENTS, ana, {"friends": ("2",), "extras": {"Maths": "6"}})
    return school


@pytest.fixture
def degree(organisation):
    round = round_with(organisation, "curriculum", **DEGREE)
    change_settings(round=round, texts={"terms": "4"}, by=None)
    return round


def pupils(round):
    rows = Store(round, "code").dataset["students"]
    return {row["name"]: (row["id"], row["extras"], row["friends"]) for row in rows}


def alternatives(round):
    return sorted(row["prerequisite"] for row in Store(round, "code").dataset["one_of"])


def test_late_arrivals_who_come_twice_take_nobodys_id(staff, organisation):
    header = "id,name,date of birth\n"
    listed = "1,Ana Rey,2015-01-02\n2,Ben Favre,2015-03-04\n3,Cleo Monod,2015-05-06\n"
    round, late = round_with(organisation, "classes", students=header + listed), "1,Ola Berg,2014-07-08\n"
    apply(staff, upload(staff, round, students=header + late))
    apply(staff, upload(staff, round, students=header + late + "2,Kim Sun,2014-09-10\n"))
    assert dict(Pupil.objects.values_list("name", "code")) == {
        "Ana Rey": "1",
        "Ben Favre": "2",
        "Cleo Monod": "3",
        "Ola Berg": "4",
        "Kim Sun": "5",
    }


def test_a_heading_in_other_capitals_is_the_same_column(staff, school):
    apply(staff, upload(staff, school, students="name,MATHS\nAna Rey,2\n"))
    assert pupils(school)["Ana Rey"][1] == {"Maths": "2"}


def test_an_export_is_no_change_although_only_some_rows_have_a_column(staff, school):
    apply(staff, upload(staff, school, students="name,Allergy\nAna Rey,Nuts\n"))
    export = staff.get(reverse("export_table", args=[school.pk, "students", "csv"]))
    assert "nothing to change" in words_on(sent_in(staff, "upload", school, export))


def test_a_teachers_answers_can_be_kept_while_the_rest_is_imported(staff, answered):
    preview = upload(staff, answered, students=LIST.replace("Favre,5", "Favre,2") + "6,Finn Gray,3,\n")
    assert "a participant’s entry is changed Ana Rey" in words_on(staff.get(preview))
    staff.post(preview, {"answers": "keep"})
    apply(staff, preview)
    now = pupils(answered)
    assert now["Ana Rey"] == ("1", {"Maths": "6"}, ("2",))
    assert (now["Ben Favre"][1], now["Finn Gray"][0]) == ({"Maths": "2"}, "6")


def test_no_tick_is_asked_for_where_no_answer_is_lost(staff, answered):
    renumbered = "id,name,Locker\n11,Ana Rey,7\n12,Ben Favre,8\n13,Cleo Monod,\n14,Dan Roth,\n15,Eva Lutz,\n"
    apply(staff, upload(staff, answered, students=renumbered))
    assert pupils(answered)["Ana Rey"] == ("11", {"Maths": "6", "Locker": "7"}, ("12",))


def test_a_pupil_who_is_somebodys_friend_can_leave(staff, answered):
    preview = upload(staff, answered, students="name\nAna Rey\nCleo Monod\nDan Roth\nEva Lutz\n")
    apply(staff, preview + "?remove", overwrite="on")
    assert ("Ben Favre" in pupils(answered), pupils(answered)["Ana Rey"][2]) == (False, ())


@pytest.mark.parametrize("new_ids", [{"1": "2", "2": "1"}, {"1": "11", "2": "12"}])
def test_a_plan_from_before_a_renumbering_goes_by_its_names(staff, school, new_ids):
    download = download_of(staff, planned(school, {("1", "A"), ("2", "B")}), "plan.csv")
    with editing(school, EnteredBy.STAFF, ids="code") as draft:
        draft.rename(STUDENTS, new_ids)
    sent_in(staff, "upload_plan", school, download, name="Again")
    assert [rows_in(each) for each in Plan.objects.all()] == 2 * [{(new_ids["1"], "A"), (new_ids["2"], "B")}]


def test_an_id_that_was_edited_beside_its_old_name_holds_and_a_whole_column_of_them_is_refused(
    staff, organisation
):
    round, header = (
        round_with(organisation, "teaching", **DEPARTMENT),
        "professor,course,type,professor_name\n",
    )
    page = reverse("upload_plan", args=[round.pk])
    staff.post(page, uploads(plan=header + "bob,ML,lab,Ada\nbob,RO,lab,Bob\n") | {"name": "Mine"})
    assert rows_in(Plan.objects.get()) == {("bob", "ML", "lab", 1), ("bob", "RO", "lab", 1)}
    refused = staff.post(
        page, uploads(plan=header + "bob,ML,lab,Ada\nada,RO,lab,Bob\nada,ML,lab,Bob\n") | {"name": "Old"}
    )
    assert "not those of the names beside them" in words_on(refused)


def test_a_plan_that_is_given_to_the_import_is_pointed_to_its_page(staff, school):
    download = download_of(staff, planned(school, {("1", "A")}), "plan.csv")
    assert "it does not belong here: Upload a plan" in words_on(sent_in(staff, "upload", school, download))


def test_new_alternatives_replace_the_old_and_a_plain_prerequisite_warns_of_them(staff, degree):
    apply(staff, upload(staff, degree, courses="id,prerequisites\nALG,\nSEM,ALG\nOPT,ALG or SEM\n"))
    assert alternatives(degree) == ["ALG", "SEM"]
    preview = staff.get(upload(staff, degree, courses="id,prerequisites\nOPT,CAL\n"))
    assert "keeps its rows under “Alternative prerequisites”" in words_on(preview)


def test_a_degree_plan_from_before_new_ids_changes_neither_ids_nor_alternatives(staff, organisation):
    courses = "id,name,credits,prerequisites\nA,Algebra,6,\nC,Calculus,6,\nO,Optics,3,A or C\n"
    round = round_with(organisation, "curriculum", courses=courses)
    download = download_of(staff, planned(round, {("A", 1), ("C", 1), ("O", 2)}), "degree-plan.csv")
    apply(staff, upload(staff, round, courses="id,name\nA27,Algebra\nC27,Calculus\nO27,Optics\n"))
    apply(staff, sent_in(staff, "upload", round, download).redirect_chain[-1][0])
    rows = Store(round, "code").dataset["courses"]
    assert [(row["id"], row["term"], row["prerequisites"]) for row in rows] == [
        ("A27", 1, ()),
        ("C27", 1, ()),
        ("O27", 2, ()),
    ]


def test_a_term_past_the_last_is_refused(staff, degree):
    preview = staff.get(upload(staff, degree, courses="id,fixed_term\nALG,9\n"))
    assert "There is no term 9: the degree has 4." in words_on(preview)


def test_a_rating_of_a_word_goes_once_its_last_class_has_another(staff, organisation):
    round = round_with(organisation, "teaching", **DEPARTMENT)
    for pk in Store(round).query("workload").values_list("pk", flat=True):
        form_on(staff.get(reverse("edit_row", args=[round.pk, "workload", pk]))).send(type="practical")
    assert types_in(round, "preferences") == [("", "practical"), ("ML", "practical"), ("RO", "practical")]


def test_a_teacher_whose_name_is_corrected_keeps_their_access(staff, organisation, signed_in):
    listed = "name,teacher\nBen Favre,Ana Rey <rey@example.org>\n"
    round = round_with(organisation, "classes", students=listed)
    audience = kind_of(round).audience
    [member] = admit(round=round, participant=audience.participants(round)[0])
    apply(staff, upload(staff, round, students=listed.replace("Ana", "Anna")))
    [key] = teachers_of(round)
    assert signed_in(member.user).get(audience.page(round, key)).status_code == 200
