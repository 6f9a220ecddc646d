from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.urls import reverse

from apps.accounts.models import Mail
from apps.curriculum import services
from apps.curriculum.models import Course, Lecturer, Score
from apps.rounds.models import Answer
from apps.rounds.permissions import access_to
from apps.rounds.phases import set_phase
from apps.rounds.selectors import inputs_of
from apps.rounds.services import copy_round
from apps.ui.refusals import Refused
from tests.curriculum.degree import (
    COURSES,
    answer_page,
    course,
    lecturer,
    pair_page,
    posted_scores,
    score_page,
    scores_in,
)
from tests.support import make_public, planned, solved, uploads, words_on


def test_a_lecturer_scores_what_a_course_builds_on(degree, nadia):
    response = nadia.post(score_page(degree, "N", "O"), {"school": "2", **posted_scores(degree, A="9", W="")})

    assert "Saved" in words_on(response)
    assert scores_in(degree) == {(None, "O"): 2, ("A", "O"): 9}
    assert Answer.objects.get().subject == str(lecturer(degree, "N").key)


def test_an_empty_score_is_taken_back_and_one_left_out_stays(degree, nadia):
    nadia.post(score_page(degree, "N", "O"), posted_scores(degree, A="9", W="4"))
    nadia.post(score_page(degree, "N", "O"), posted_scores(degree, W=""))

    assert scores_in(degree) == {("A", "O"): 9}


def test_the_scale_is_explained_and_general_electives_are_not_asked_about(degree, nadia):
    words = words_on(nadia.get(score_page(degree, "N", "O")))

    assert "0 Unrelated" in words
    assert "9 Rests on it" in words
    assert "Waves" in words
    assert "Latin" not in words
    assert nadia.get(score_page(degree, "N", "L")).status_code == 404


def test_a_score_off_the_scale_is_marked_and_the_others_are_saved(degree, nadia):
    response = nadia.post(score_page(degree, "N", "O"), posted_scores(degree, A="10", W="4"))

    assert "“10” is not a number from 0 to 9." in words_on(response)
    assert list(Score.objects.values_list("from_field__code", "score")) == [("W", 4)]


def test_an_imported_score_between_two_steps_is_still_offered(degree, nadia):
    pair = {"from_field": course(degree, "A"), "to": course(degree, "O")}
    Score.objects.create(round=degree, lecturer=lecturer(degree, "N"), score=Decimal("4.5"), **pair)

    assert 'value="4.5" checked' in nadia.get(score_page(degree, "N", "O")).text


def test_a_lecturer_names_terms_to_avoid_and_a_load(degree, nadia):
    nadia.post(answer_page(degree, "N"), {"avoid": ["2"], "desired_term_credits": "4,5"})

    assert lecturer(degree, "N").avoid == [2]
    assert lecturer(degree, "N").desired_term_credits == Decimal("4.5")


def test_a_load_that_is_no_number_is_kept_in_its_field(degree, nadia):
    response = nadia.post(answer_page(degree, "N"), {"desired_term_credits": "plenty"})

    assert 'value="plenty"' in response.text
    assert "“plenty” is not a number" in words_on(response)


def test_a_lecturer_reaches_nobody_elses_pages_or_courses(degree, nadia):
    for page in (answer_page(degree, "T"), score_page(degree, "T", "W"), score_page(degree, "N", "W")):
        assert nadia.get(page).status_code == 404
        assert nadia.post(page, {"school": "9", "avoid": ["1"]}).status_code == 404
    for page in (reverse("curriculum:heat_map", args=[degree.pk]), pair_page(degree, "W", "A")):
        assert nadia.post(page, {"staff": "9"}).status_code == 403
    assert not Score.objects.exists()
    assert lecturer(degree, "T").avoid == []


def test_a_lecturer_does_not_see_the_staffs_score(degree, nadia, staff):
    staff.post(pair_page(degree, "O", "A"), {"staff": "7"})

    assert 'value="7" checked' not in nadia.get(score_page(degree, "N", "O")).text


def test_not_even_staff_can_file_a_score_under_another_courses_lecturer(degree, owner):
    with pytest.raises(Refused):
        services.score_course(
            access=access_to(degree.pk, owner),
            lecturer=lecturer(degree, "N"),
            course=course(degree, "W"),
            scores={None: Decimal(1)},
        )


def test_an_address_that_names_no_lecturer_is_not_found(degree, staff):
    assert staff.get(reverse("curriculum:answer", args=[degree.pk, "nobody"])).status_code == 404


def test_a_closed_round_takes_answers_only_from_staff(degree, nadia, staff, owner):
    set_phase(round=degree, phase="planning", by=owner, as_owner=True)

    assert "not open for answers" in words_on(nadia.get(answer_page(degree, "N")))
    assert nadia.post(score_page(degree, "N", "O"), {"school": "2"}).status_code == 409
    assert nadia.post(answer_page(degree, "N"), {"avoid": ["1"]}).status_code == 409
    assert "on behalf of Nadia Keller" in words_on(staff.post(score_page(degree, "N", "O"), {"school": "3"}))
    assert scores_in(degree) == {(None, "O"): 3}


def test_importing_courses_and_scores_again_keeps_the_lecturers_answers(degree, nadia, staff):
    nadia.post(score_page(degree, "N", "O"), posted_scores(degree, A="9"))
    files = uploads(courses=COURSES, relevance="from,to,score\nA,O,4\n")
    preview = staff.post(reverse("upload", args=[degree.pk]), files).url
    degree.refresh_from_db()
    staff.post(preview, {"revision": degree.revision})

    assert scores_in(degree) == {("A", "O"): 6.5}


def test_the_database_holds_one_score_for_each_pair_and_scorer(degree):
    Score.objects.create(round=degree, to=course(degree, "O"), score=1)

    with pytest.raises(IntegrityError):
        Score.objects.create(round=degree, to=course(degree, "O"), score=2)


def test_a_published_plan_reaches_its_lecturers_and_the_next_round(degree, nadia, owner):
    Course.objects.filter(code="L").update(fixed_term=2)
    plan = solved(degree)
    assert "in the new plan" not in words_on(nadia.get(answer_page(degree, "N")))

    make_public(plan, owner)

    words = words_on(nadia.get(answer_page(degree, "N")))
    assert "Optics Term 1 · Autumn" in words
    assert "Latin Term 2 · Spring" in words
    assert "Autumn 6 Spring 3" in words
    assert "Tom" not in words
    result = Mail.objects.filter(subject__endswith="your result", body__contains="Dear Tom").get()
    assert "Waves is in term 2." in result.body
    assert "Optics" not in result.body

    following = copy_round(source=degree, name="Next year", time_zone="UTC", by=owner)
    terms = {row["id"]: row["term"] for row in inputs_of(following, ids="code").dataset["courses"]}
    assert terms == {"A": 1, "O": 1, "W": 2, "L": 2}
    assert course(following, "W").key == course(degree, "W").key


def test_a_lecturer_reads_you_where_staff_read_about_them(degree, nadia, staff, owner):
    Course.objects.filter(code="L").update(avoid=[2])
    Lecturer.objects.filter(code="N").update(max_term_credits=6)
    make_public(planned(degree, [("A", 1), ("O", 1), ("W", 2), ("L", 2)]), owner)
    own, theirs = (words_on(each.get(answer_page(degree, "N"))) for each in (nadia, staff))
    assert "Latin is in term 2, which you want to avoid." in own
    assert "Latin is in term 2, which its lecturer wants to avoid." in theirs
    rule = "may teach at most 6 credits"
    assert (f"You {rule}" in own, f"You {rule}" in theirs, rule in theirs) == (True, False, True)
