"""Questions about files, as the pages, the API and the command line ask and remember them."""

import json

from apps.holiday.models import Child, Occurrence, Preference
from apps.rounds.models import LastingAnswer
from apps.rounds.store import Store
from tests.api.clients import api_of, succeeded
from tests.rounds.importing import Choices, answer, apply, upload
from tests.support import make_public, round_with, solved, words_on

YEAR = {
    "professors": "name,load\nUna Falk,3\nVic Gant,3",
    "courses": "code,title,credits,sections\nG1,Geology,3,1\nH1,Hydrology,3,1",
}
SURVEY = "Professor,G1,H1\nUna Falk,Meh,Preferred"
CAMP = {
    "programme": "Activity,Seats,Ages,Date,Time\nRafting,1,9+,2028-07-03,9:00-11:00\n"
    "Rafting,3,,2028-07-04,9:00-11:00",
    "replies": "Name,Age,Choice 1\nNia Roos,8,Rafting\nOle Sand,10,Rafting",
}


def rates(round):
    return sorted(row["rate"] for row in Store(round).dataset["preferences"])


def test_an_answer_about_a_word_is_remembered_once_applied_and_can_be_taken_back(staff, organisation):
    round = round_with(organisation, "teaching")
    preview = upload(staff, round, **YEAR, survey=SURVEY)
    assert "Placet has 1 question" in words_on(staff.get(preview))
    assert "Una Falk: 8 for Hydrology, -2 for Geology" in words_on(
        answer(staff, preview, "The rating -2", "Which rating is “Meh”?")
    )
    assert not LastingAnswer.objects.exists()
    apply(staff, preview, **Choices(staff.get(preview)).chosen)
    assert rates(round) == [-2, 8]

    later = round_with(organisation, "teaching")
    apply(staff, upload(staff, later, **YEAR, survey=SURVEY))
    assert rates(later) == [-2, 8]

    preview = upload(staff, later, survey=SURVEY)
    assert "Placet has 1 question" in words_on(staff.post(preview, {"meaning:word:meh": ""}, follow=True))


def test_which_table_a_file_holds_is_corrected_in_place(staff, organisation):
    round = round_with(organisation, "teaching", **YEAR)
    preview = upload(staff, round, relief="Name,Load\nUna Falk,1")
    assert "relief.csv gives 1 row of “Professors”" in words_on(staff.get(preview))
    answer(staff, preview, "Duties", "relief.csv: Which table does this hold?")
    assert "relief.csv gives 1 row of “Duties”" in words_on(answer(staff, preview, "Credits", "Load"))
    apply(staff, preview)
    tables = Store(round).dataset
    assert ([row["expected_credits"] for row in tables["professors"]], len(tables["duties"])) == ([3, 3], 1)


def test_a_heading_that_was_recognised_can_be_left_out(staff, organisation):
    round = round_with(organisation, "holiday")
    preview = upload(staff, round, children="Name,Class\nNia Roos,5b")
    answer(staff, preview, "Leave it out", "Class")
    apply(staff, preview)
    assert Child.objects.get().grade == ""


def test_a_form_and_one_programme_table_are_planned_published_and_imported_again(staff, organisation, owner):
    round = round_with(organisation, "holiday")
    apply(staff, upload(staff, round, **CAMP))
    round.refresh_from_db()
    plan = solved(round)
    make_public(plan, owner)
    assert "nothing to change" in words_on(staff.get(upload(staff, round, **CAMP)))
    apply(staff, upload(staff, round, programme=CAMP["programme"].replace("Rafting,1", "Rafting,2")))
    assert [each.limits["max_children"] for each in Occurrence.objects.order_by("begin")] == [2, 3]
    assert (Child.objects.count(), Preference.objects.count()) == (2, 4)


def test_the_api_names_the_field_that_answers(organisation):
    round, api = round_with(organisation, "teaching", **YEAR), api_of(organisation.memberships.get())
    imports, files = f"teaching/rounds/{round.pk}/imports/", {"survey": SURVEY}
    *_faults, hint = api.upload(imports, files).json()["faults"]
    assert (hint["field"], "“word:meh”" in hint["message"]) == ("meanings", True)
    preview = succeeded(api.upload(imports, files, dry_run=True))
    assert [each["key"] for each in preview["questions"] if not each["guess"]] == ["word:meh"]
    succeeded(api.upload(imports, files, meanings=json.dumps({"word:meh": "0"})))
    assert rates(round) == [0, 8]


def test_more_choices_than_the_round_has_ranks_can_raise_their_number(staff, organisation):
    round = round_with(organisation, "holiday")
    preview = upload(staff, round, **CAMP | {"replies": CAMP["replies"].replace("Choice 1", "Choice 5")})
    assert "Number of ranks: 5" in words_on(answer(staff, preview, "Yes: each rank"))
    apply(staff, preview)
    assert set(Preference.objects.values_list("rank", flat=True)) == {5}


def test_a_form_that_listed_the_children_updates_them_and_can_replace_their_old_wishes(staff, organisation):
    round = round_with(organisation, "holiday")
    camp = CAMP | {"programme": CAMP["programme"] + "\nJudo,3,,2028-07-03,9:00-11:00"}
    apply(staff, upload(staff, round, **camp))
    preview = upload(staff, round, replies="Name,Age,Choice 1\nNia Roos,9,Judo\nPia Tamm,7,Judo")
    assert "seem to replace this row of “Wishes”" in words_on(staff.get(preview))
    answer(staff, preview, "Remove what is replaced")
    apply(staff, preview)
    assert dict(Child.objects.values_list("name", "age")) == {"Nia Roos": 9, "Ole Sand": 10, "Pia Tamm": 7}
    monday = Preference.objects.filter(child__name="Nia Roos", occurrence__begin__day=3)
    assert list(monday.values_list("occurrence__activity__name", flat=True)) == ["Judo"]


def test_a_rule_that_was_read_the_wrong_way_round_can_be_put_right(staff, organisation):
    round = round_with(organisation, "classes", students="name,Keep apart\nNia Roos,Ole Sand\nOle Sand,")
    preview = upload(staff, round, students="name,Must be with\nNia Roos,Ole Sand\nOle Sand,")
    answer(staff, preview, "Remove what is replaced")
    apply(staff, preview)
    assert [row["rule"] for row in Store(round).dataset["rules"]] == ["together"]


def test_a_preview_left_open_does_not_put_earlier_answers_back(staff, organisation):
    preview = upload(
        staff, round_with(organisation, "teaching"), **YEAR, survey="Professor,G1,H1\nUna Falk,Willing,"
    )
    old = staff.get(preview)
    answer(staff, preview, "The rating 6")
    words = words_on(apply(staff, preview, stamp=old.context["stamp"], **Choices(old).chosen))
    assert "changed on another page" in words
    assert "6 for Geology" in words
