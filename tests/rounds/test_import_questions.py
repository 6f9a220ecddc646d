import pytest
from django_scopes import scope

from apps.accounts.services import found_organisation
from apps.holiday.models import Child, Preference
from apps.rounds.models import MappedHeading
from apps.rounds.store import Store
from tests.api.clients import api_of
from tests.rounds.importing import Choices, answer, apply, upload
from tests.rounds.programme import TABLES
from tests.support import round_with, uploads, words_on

CHILDREN = "id,name,birthdate,Good to know\n007,Zoé,2017-10-13,No nuts\n"


def import_mapped(staff, round):
    preview = upload(staff, round, children=CHILDREN)
    answer(staff, preview, "Notes for providers", "Good to know")
    apply(staff, preview)


def test_an_optional_column_is_mapped_from_a_preview_without_faults(staff, round):
    preview = upload(staff, round, children=CHILDREN)
    assert "The column Good to know is not used" in words_on(staff.get(preview))
    assert "“” → “No nuts”" in words_on(answer(staff, preview, "Notes for providers", "Good to know"))
    apply(staff, preview)
    assert Child.objects.get(code="007").notes == "No nuts"


def test_next_year_the_mapping_is_used_and_shown_and_can_be_taken_back(staff, round, organisation):
    import_mapped(staff, round)
    later = round_with(organisation, "holiday")
    preview = upload(staff, later, children=CHILDREN.replace("Good to know", "GOOD_TO_KNOW"))
    assert list(filter(None, Choices(staff.get(preview)).chosen.values())) == ["=notes"]
    apply(staff, preview)
    assert Child.objects.get(round=later).notes == "No nuts"

    preview = upload(staff, later, children=CHILDREN)
    words = words_on(answer(staff, preview, "Not decided", "Good to know"))
    assert "is not used" in words
    assert "Apply the import" in words
    assert MappedHeading.objects.exists()
    apply(staff, preview)
    assert not MappedHeading.objects.exists()


def test_a_mapping_from_an_abandoned_preview_is_not_remembered(staff, round):
    answer(staff, upload(staff, round, children=CHILDREN), "Notes for providers", "Good to know")
    apply(staff, upload(staff, round, children=CHILDREN.replace("No nuts", "Owes 40")))
    assert Child.objects.get(code="007").notes == ""


def test_a_mapping_is_remembered_only_for_headings_that_the_applied_files_have(organisation, round):
    api = api_of(organisation.memberships.get())
    mapping = {"children": {"Good to know": "notes", "Debts": "notes"}}
    address = f"holiday/rounds/{round.pk}/imports/"
    api.upload(address, {"children": CHILDREN}, mapping=mapping, dry_run=True)
    assert not MappedHeading.objects.exists()
    assert api.upload(address, {"children": CHILDREN}, mapping=mapping).json()["state"] == "applied"
    assert list(MappedHeading.objects.values_list("heading", "column")) == [("goodtoknow", "notes")]


def test_another_organisation_does_not_inherit_a_mapping(staff, round, owner):
    import_mapped(staff, round)
    with scope(organisation=(other := found_organisation(name="Other", owner=owner))):
        preview = upload(staff, round_with(other, "holiday"), children=CHILDREN)
    assert "is not used" in words_on(staff.get(preview))


def test_a_remembered_heading_says_which_column_it_displaces(staff, round):
    import_mapped(staff, round)
    both = "id,birthdate,Good to know,notes\n007,2017-10-13,No nuts,Shy\n"
    assert "“Good to know” is read in its place" in words_on(staff.get(upload(staff, round, children=both)))


def test_a_column_that_a_pupil_list_would_keep_can_be_left_out(staff, organisation):
    round = round_with(organisation, "classes")
    preview = upload(staff, round, students="name,level,Street\nAna,1,Mill Lane\n")
    answer(staff, preview, "Leave it out", "Street")
    apply(staff, preview)
    assert Store(round).dataset["students"][0]["extras"] == {"level": "1"}


def test_one_of_two_headings_that_mean_the_same_can_be_left_out(staff, round):
    preview = upload(staff, round, children="id,born,born\n007,2017-10-13,2017-01-01\n")
    assert "both mean" in words_on(staff.get(preview))
    answer(staff, preview, "Leave it out", "born")
    apply(staff, preview)
    assert str(Child.objects.get(code="007").birthdate) == "2017-01-01"


def test_a_forms_own_questions_can_be_read_as_choices(staff, round):
    files = uploads(form="With whom?,Who comes?,Favourite,Otherwise\nNoël,Zoé,Chess,Pony\n")
    preview = staff.post(f"{round.get_absolute_url()}imports/", files | {"table": "preferences"}).url
    answer(staff, preview, "As further ranks")
    answer(staff, preview, "Who comes?", "form.csv: Which column says who answered?")
    answer(staff, preview, "Leave it out", "With whom?")
    apply(staff, preview)
    hers = Preference.objects.filter(child__code="007")
    assert sorted(hers.values_list("occurrence__code", "rank")) == [("c", 1), ("p", 2)]


def test_an_answer_that_the_preview_did_not_show_is_previewed_and_not_applied(staff, round):
    preview = upload(staff, round, children=CHILDREN)
    changed = Choices(staff.get(preview)).pick("Notes for providers", "Good to know")
    assert "Look at the new preview" in words_on(apply(staff, preview, **changed))
    assert Child.objects.count() == 2
    apply(staff, preview, **changed)
    assert Child.objects.get(code="007").notes == "No nuts"


@pytest.mark.parametrize("posted", [{"column:children:x": "=colour"}, {"column:pets:x": "="}])
def test_a_mapping_to_nothing_is_refused(staff, round, posted):
    assert staff.post(upload(staff, round, children=CHILDREN), posted).status_code == 409
    assert not MappedHeading.objects.exists()


@pytest.fixture
def namesakes(organisation):
    children = "id,name,birthdate\n1,Zoé,2017-10-13\n2,Zoé,2016-03-04\n"
    return round_with(
        organisation, "holiday", **TABLES | {"children": children, "preferences": "child,occurrence,rank"}
    )


def wishes():
    return sorted(Preference.objects.values_list("child__code", "occurrence__code"))


def test_the_page_asks_which_namesake_is_meant_and_says_how_they_differ(staff, namesakes):
    preview = upload(staff, namesakes, wishes="Name,Choice 1,Choice 2\nZoé,Pony,Chess\n")
    assert "Which “Zoé” is meant? wishes.csv, row 2" in words_on(staff.get(preview))
    answer(staff, preview, "Date of birth: 13 Oct 2017")
    answer(staff, preview, "Date of birth: 4 Mar 2016")
    apply(staff, preview)
    assert wishes() == [("2", "c"), ("2", "p")]


def test_one_answer_holds_for_all_rows_but_those_with_their_own(staff, namesakes):
    preview = upload(staff, namesakes, wishes="child,occurrence,rank\nZoé,p,1\nZoé,c,2\nZoé,c,1\n")
    assert "Placet has 1 question" in words_on(answer(staff, preview, "(id 2)", "Row 4"))
    answer(staff, preview, "(id 1)")
    apply(staff, preview)
    assert wishes() == [("1", "c"), ("1", "p"), ("2", "c")]


def test_an_answer_that_is_none_of_the_namesakes_settles_nothing(staff, namesakes):
    preview = upload(staff, namesakes, wishes="child,occurrence,rank\nZoé,p,1\n")
    [name] = (name for name in Choices(staff.get(preview)).offered if "Zoé" in name)
    assert "Placet has 1 question" in words_on(staff.post(preview, {name: "=3"}, follow=True))


@pytest.mark.parametrize(("words", "id"), [("(id 2)", "2"), ("add it as a new row", "3")])
def test_the_page_asks_which_namesake_a_row_without_an_id_updates(staff, namesakes, words, id):
    preview = upload(staff, namesakes, children="name,birthdate\nZoé,2018-01-01\n")
    answer(staff, preview, words)
    apply(staff, preview)
    assert Child.objects.get(birthdate="2018-01-01").code == id


def test_an_ambiguous_name_within_a_list_is_asked_about(staff, organisation):
    round = round_with(organisation, "classes")
    preview = upload(staff, round, students="name,level,friends\nAna,1,\nAna,2,\nBen,1,\nCem,1,Ben|Ana\n")
    answer(staff, preview, "level: 2")
    apply(staff, preview)
    assert Store(round, "code").dataset["students"][-1]["friends"] == ("3", "2")
