import re

import pytest

from apps.rounds.models import Answer, Phase, Round
from apps.rounds.permissions import access_to
from apps.rounds.tables.services import fill
from apps.sheets.dataset import BadInput, Dataset
from apps.teaching import services
from apps.teaching.ratings import Target
from apps.teaching.solver.inputs.tables import COURSES, PREFERENCES, RULES, WORKLOAD
from tests.support import words_on
from tests.teaching.department import field, fields_on, page, professor, ratings, rows, type_in, user


def test_ratings_of_every_breadth_are_saved_and_add_up_for_each_class(round, ada):
    typed = {
        field(round, semester="1"): "1",
        field(round, campus="South"): "−7",
        field(round, type="lab"): "-2",
        field(round, course="ML"): "+4",
        field(round, course="ML", type="lecture"): "10",
    }
    words = words_on(type_in(ada, page(round, "answer"), typed))

    assert ratings(round) == {
        ("ada", "professor", "1", "", None, "", 1),
        ("ada", "professor", "", "South", None, "", -7),
        ("ada", "professor", "", "", None, "lab", -2),
        ("ada", "professor", "", "", "ML", "", 4),
        ("ada", "professor", "", "", "ML", "lecture", 10),
    }
    assert "lecture +15 lab +3" in words
    assert "lecture −7" in words
    assert Answer.objects.get(round=round).by == user("ada")


def test_the_page_lists_their_own_areas_and_what_they_taught_last_year(round, ada):
    words = words_on(ada.get(page(round, "answer")))
    assert "Learning AI Semester 1 North Students: 150 Last year: 2 × lab" in words
    assert "Databases" not in words


def test_emptying_a_field_takes_the_rating_back_even_without_scripts(round, ada):
    url, name = page(round, "ratings"), field(round, course="ML")
    type_in(ada, url, {name: "4"})
    response = ada.post(url, fields_on(ada.get(url)) | {name: ""})
    assert response.url == url
    assert ratings(round) == set()


@pytest.mark.parametrize("wrong", ["11", "-11", "2.5", "gladly", "\0"])
def test_a_bad_rating_is_explained_and_the_others_are_saved(round, ada, wrong):
    bad, good = field(round, course="ML"), field(round, course="RO")
    response = ada.post(page(round, "ratings"), {bad: wrong, good: "3"})

    assert ratings(round) == {("ada", "professor", "", "", "RO", "", 3)}
    assert fields_on(response)[bad] == wrong
    assert list(response.context["form"].errors) == [bad]
    assert "Something is not saved yet" in words_on(response)


def test_a_page_left_open_does_not_undo_what_was_entered_elsewhere(round, ada, staff):
    url = page(round, "ratings")
    opened = ada.get(url)
    type_in(staff, url, {field(round, course="ML"): "8"})
    again = type_in(ada, url, {field(round, course="RO"): "2"}, opened=opened)
    type_in(ada, url, {field(round, course="RO"): "3"}, opened=again)
    assert rows(round, "preferences", "course", "rate") == {("ML", 8), ("RO", 3)}


def test_an_imported_rating_that_fits_no_heading_can_still_be_changed(round, ada):
    row = PREFERENCES.row(professor="ada", semester="2", type="lecture", rate=-4)
    fill(round=round, dataset=Dataset({"preferences": [row]}))
    assert "Other ratings lecture · Semester 2" in words_on(ada.get(page(round, "ratings")))
    type_in(ada, page(round, "ratings"), {field(round, semester="2", type="lecture"): "6"})
    assert ratings(round) == {("ada", "professor", "2", "", None, "lecture", 6)}


def test_a_closed_round_takes_ratings_only_from_staff(round, ada, staff, owner):
    Round.objects.update(phase=Phase.PLANNING)
    url, typed = page(round, "ratings"), {field(round, course="ML"): "5"}

    assert "closed for answers" in words_on(ada.get(url))
    assert type_in(ada, url, typed).status_code == 409
    assert ratings(round) == set()

    type_in(staff, url, typed)
    assert ratings(round) == {("ada", "professor", "", "", "ML", "", 5)}
    assert Answer.objects.get(round=round).by == owner


def test_the_department_rates_requires_and_forbids_on_one_page(round, ada, staff):
    type_in(ada, page(round, "ratings"), {field(round, course="ML"): "1"})
    url, ban = page(round, "department"), field(round, "rule", course="RO")
    typed = {
        field(round, course="ML"): "4",
        field(round, "rule", course="ML", type="lab"): "require-2",
        ban: "forbid-1",
    }

    assert "lecture +9 lab +9" in words_on(type_in(staff, url, typed))
    assert rows(round, "preferences", "source", "rate") == {("professor", 1), ("department", 4)}
    listed = words_on(staff.get(f"/rounds/{round.pk}/teaching/department/"))
    assert "Must teach 2 sections of Learning · lab Must not teach Robotics Learning: +4" in listed

    type_in(staff, url, {ban: ""})
    assert rows(round, "rules", "rule", "course", "type", "sections") == {("require", "ML", "lab", 2)}


def test_nothing_that_the_department_or_a_colleague_enters_changes_a_professors_page(round, ada):
    def seen():
        return re.sub(
            rb'name="(csrfmiddlewaretoken|once)" value="[\w-]+"', b"", ada.get(page(round, "answer")).content
        )

    before = seen()
    hidden = [
        PREFERENCES.row(professor="ada", source="department", course="ML", rate=-9),
        PREFERENCES.row(professor="ada", source="department", course="DB", rate=9),
        PREFERENCES.row(professor="bob", course="ML", rate=7),
    ]
    ban = RULES.row(rule="forbid", professor="ada", course="RO")
    fill(round=round, dataset=Dataset({"preferences": hidden, "rules": [ban]}))
    assert seen() == before


def test_a_professor_reaches_neither_a_colleagues_pages_nor_the_departments(round, ada):
    typed = {field(round, course="ML"): "5", field(round, "rule", course="ML"): "require-1"}
    for name in ("answer", "ratings", "details", "classes", "distribution"):
        assert ada.get(page(round, name, "bob")).status_code == 404
        assert ada.post(page(round, name, "bob"), typed).status_code == 404
    assert ada.post(page(round, "department"), typed).status_code == 403
    assert ada.get(f"/rounds/{round.pk}/teaching/department/").status_code == 403

    ada.post(page(round, "ratings"), typed | {"source": "department", "professor": "bob"})
    assert ratings(round) == {("ada", "professor", "", "", "ML", "", 5)}
    assert rows(round, "rules", "rule") == set()


@pytest.mark.parametrize(
    ("target", "rate", "reason"),
    [
        (Target(type="lab"), 11, "“11” is not a whole number from .10 to 10"),
        (Target(course="x"), 1, "no course"),
    ],
)
def test_the_service_refuses_a_bad_rating_and_saves_nothing(round, target, rate, reason):
    rates = {Target(semester="1"): 2, target: rate}
    with pytest.raises(BadInput, match=reason):
        services.rate(access=access_to(round.pk, user("ada")), professor=professor(round, "ada"), rates=rates)
    assert ratings(round) == set()


def test_a_professors_row_leads_staff_to_their_ratings(round, staff):
    row = staff.get(f"/rounds/{round.pk}/tables/professors/{professor(round, 'ada').pk}/")
    assert f'href="{page(round, "ratings")}"' in row.text


def test_a_long_list_shows_what_is_rated_and_folds_the_rest_away_without_losing_it(round, ada):
    ids = [f"C{number:02}" for number in range(30)]
    courses = [
        COURSES.row(id=id, name=f"Course {id}", area="AI", semester="1", first_attempt=9) for id in ids
    ]
    workload = [WORKLOAD.row(course=id, type="lecture", hours_per_week=3, seat_limit=99) for id in ids]
    fill(round=round, dataset=Dataset({"courses": courses, "workload": workload}))
    address, last = page(round, "ratings"), field(round, course="C29")

    def parts():
        return ada.get(address).text.split('<details class="card">')

    in_view, folded_away = parts()
    assert (in_view.count('class="course"'), folded_away.count('class="course"')) == (8, 24)
    assert field(round, course="ML") in in_view  # taught last year
    assert last in folded_away
    type_in(ada, address, {last: "7"})
    assert f'name="{last}" value="7"' in parts()[0]
