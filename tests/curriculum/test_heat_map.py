from decimal import Decimal

import pytest
from django.urls import reverse

from apps.curriculum.heat_map import Pair
from apps.curriculum.models import Course, Score
from apps.rounds.phases import set_phase
from tests.curriculum.degree import course, lecturer, pair_page, posted_scores, score_page, scores_in
from tests.support import round_with, words_on


def heat_map(browser, round, **query):
    return browser.get(reverse("curriculum:heat_map", args=[round.pk]), query)


def test_the_staffs_score_is_averaged_with_the_lecturers(degree, nadia, staff):
    nadia.post(score_page(degree, "N", "O"), posted_scores(degree, A="9"))

    response = staff.post(pair_page(degree, "O", "A"), {"staff": "0"})

    assert "The average of 2 scores is 4.5." in words_on(response)
    assert scores_in(degree) == {("A", "O"): 4.5}
    assert "shade-5 several" in heat_map(staff, degree).text


def test_staff_correct_a_lecturers_score_and_the_log_says_so(degree, nadia, staff):
    nadia.post(score_page(degree, "N", "O"), {"school": "9"})

    staff.post(pair_page(degree, "O"), {str(lecturer(degree, "N").key): "3"})

    assert scores_in(degree) == {(None, "O"): 3}
    assert Score.objects.get().entered_by == "participant"
    log = words_on(staff.get(reverse("log", args=[degree.pk])))
    assert "Changed how much Optics builds on school." in log


def test_a_score_is_taken_back(degree, staff):
    staff.post(pair_page(degree, "O", "A"), {"staff": "4"})

    assert "Nobody has scored it." in words_on(staff.post(pair_page(degree, "O", "A"), {"staff": ""}))
    assert not Score.objects.exists()


def test_a_pair_that_today_is_in_the_wrong_order_is_marked(degree, staff):
    Course.objects.filter(code="W").update(term=2)
    staff.post(pair_page(degree, "W", "O"), {"staff": "4"})
    assert "4 in the wrong order" not in words_on(heat_map(staff, degree))

    staff.post(pair_page(degree, "O", "W"), {"staff": "6"})
    assert "6 in the wrong order" in words_on(heat_map(staff, degree))


@pytest.mark.parametrize(("scores", "shade"), [([], None), ([0], 0), ([0, 0, 1], 1), ([2, 3], 3), ([9], 9)])
def test_a_cell_shows_the_nearest_whole_score(scores, shade):
    assert Pair(None, Course(), list(map(Decimal, scores))).shade == shade


def test_a_cell_needs_two_courses_of_its_own_round(degree, staff, organisation):
    other = round_with(organisation, "curriculum", courses="id,credits\nX,3\n")
    foreign = reverse("curriculum:pair", args=[degree.pk, course(degree, "A").pk, course(other, "X").pk])

    assert staff.post(foreign, {"staff": "1"}).status_code == 404
    assert staff.post(pair_page(degree, "A", "A"), {"staff": "1"}).status_code == 404


def test_an_archived_round_keeps_its_scores(degree, staff, owner):
    set_phase(round=degree, phase="archived", by=owner, as_owner=True)

    assert staff.post(pair_page(degree, "O", "A"), {"staff": "4"}).status_code == 409
    assert not Score.objects.exists()


def test_a_large_degree_is_shown_in_parts_or_by_curriculum(staff, organisation):
    rows = "".join(f"{n},Course {n},3,{'Civil' if n <= 60 else 'Naval'}\n" for n in range(1, 63))
    round = round_with(organisation, "curriculum", courses="id,name,credits,curricula\n" + rows)

    for query, height in (({"columns": "1"}, 61), ({"curriculum": "Naval", "rows": "7"}, 3)):
        shown = heat_map(staff, round, **query).context
        assert [each.name for each in shown["columns"]] == ["Course 61", "Course 62"]
        assert len(shown["rows"]) == height


def test_without_courses_the_page_says_how_to_get_some(staff, organisation):
    assert "no courses yet" in words_on(heat_map(staff, round_with(organisation, "curriculum")))
