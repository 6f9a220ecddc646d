"""The office's remarks stay in the office, and providers see only the answers that staff tick."""

import json
import re

import pytest

from apps.holiday.families.merging import merge_children
from apps.holiday.models import ProviderLink, Question, Reply
from apps.holiday.solver.inputs.tables import SCHEMA
from apps.rounds.services import copy_round
from apps.sheets.dataset import Dataset, File
from apps.sheets.reading import read
from tests.api.clients import api_of
from tests.classes.school import Form
from tests.holiday.season import Parent, child, page
from tests.rounds.importing import answer, apply, upload
from tests.support import words_on

REMARKS = "id,Remarques\nzoe,Pays in instalments\n"
ASKING = "Tick the answers that providers see"


@pytest.fixture
def providers_list(live, client):
    link = ProviderLink.objects.create(round=live, provider="Riding Club", last_day="2048-01-01")
    return lambda: words_on(client.get(link.get_absolute_url()))


@pytest.fixture
def benefits(live):
    """A question as the first release stored it, with Zoë's answer."""
    question = Question.objects.create(
        round=live, label="Benefits", wording="Which?", form="text", required=False, for_providers=None
    )
    Reply.objects.create(round=live, child=child(live, "zoe"), question=question, value="Housing aid")
    return question


HEADINGS = {
    "notes": """notes; NOTES; Notes for providers; Allergies; Allergien; Remarks (allergies);
        Remarques médicales; Santé; Gesundheitshinweise; Bemerkungen für Anbieter; Info pour les animateurs;
        Medication""",
    "office_notes": """office_notes; Remarks; Comment; Other comments; Remarques; Commentaires; Observations;
        Bemerkungen; Anmerkung; Notizen; Notes (internal); Notes internes; Medical notes (office only);
        Comments, not for providers; Remarks on health insurance; Remarks about the provider""",
    None: """Health insurance; Healthcare provider; Krankenkasse; Provider; Numéro de carte santé; Debts;
        Mental health of mother""",
}


@pytest.mark.parametrize(
    ("heading", "column"), [(h.strip(), column) for column, text in HEADINGS.items() for h in text.split(";")]
)
def test_a_heading_goes_to_providers_only_if_it_says_so(heading, column):
    file = File("children.csv", f'id,birthdate,"{heading}"\n1,2017-01-01,words\n'.encode())
    [row] = read(SCHEMA, [file], existing=Dataset())["children"]
    assert [name for name, value in row.items() if value == "words"] == ([column] if column else [])


def test_several_columns_of_one_sort_are_joined_under_their_headings(staff, round):
    children = "id,Allergies,Remarks,Medication,Comments\nben,Bees,Owes 40,Inhaler,\nlia,,,Insulin,\n"
    apply(staff, upload(staff, round, children=children))
    ben, lia = child(round, "ben"), child(round, "lia")
    assert (ben.notes, ben.office_notes) == ("Allergies: Bees\nMedication: Inhaler", "Owes 40")
    assert lia.notes == "Medication: Insulin"


def test_an_empty_column_of_allergies_leaves_the_notes_as_they_are(staff, round):
    apply(staff, upload(staff, round, children="id,Allergies,Remarks\nzoe,,Late\n"))
    assert (child(round, "zoe").notes, child(round, "zoe").office_notes) == ("Allergic to nuts.", "Late")


def test_the_preview_says_who_reads_remarks_and_lets_staff_give_them_to_providers(staff, round):
    preview = upload(staff, round, children=REMARKS)
    assert "Office notes (from “Remarques”) Staff alone" in words_on(staff.get(preview))
    words = words_on(answer(staff, preview, "Notes for providers", "Remarques"))
    assert "Notes for providers (from “Remarques”) Staff, the child’s family and providers" in words
    apply(staff, preview)
    assert (child(round, "zoe").notes, child(round, "zoe").office_notes) == ("Pays in instalments", "")


def test_the_apis_preview_names_the_readers(organisation, round):
    api = api_of(organisation.memberships.get())
    files = {"children": "id,Remarques,Allergies\nzoe,Late,Nuts\n"}
    shown = api.upload(f"holiday/rounds/{round.pk}/imports/", files, dry_run=True).json()
    readers = {each["column"]: each["readers"] for each in shown["columns"]}
    assert (readers["office_notes"], readers["notes"]) == ([], ["own", "providers"])


def test_a_family_that_edits_its_child_neither_reads_nor_changes_the_office_notes(staff, round, organisation):
    apply(staff, upload(staff, round, children=REMARKS))
    parent = Parent(round, "zoe")
    form = parent.get(parent.childs("edit_child"))
    changed = Form(form).filled(notes="Bees.", office_notes="")
    assert parent.post(parent.childs("edit_child"), changed).status_code == 302
    api = api_of(organisation.memberships.get(user=parent.user))
    reply = api.patch(
        f"holiday/rounds/{round.pk}/participants/{parent.family.subject}/children/zoe/", notes="Wasps."
    )
    assert "instalments" not in form.text + json.dumps(reply)
    assert (child(round, "zoe").notes, child(round, "zoe").office_notes) == ("Wasps.", "Pays in instalments")


def test_merging_children_keeps_the_office_notes_of_both(staff, round, owner):
    apply(staff, upload(staff, round, children="id,Remarks\nben,Late\nlia,Owes 40\n"))
    merge_children(round=round, kept=child(round, "ben"), duplicate=child(round, "lia"), by=owner)
    assert (child(round, "ben").notes, child(round, "ben").office_notes) == ("", "Late\nOwes 40")


def test_a_new_question_is_for_staff_and_families_are_told_so(staff, live, providers_list):
    staff.post(page(live, "add_question"), {"label": "Benefits", "wording": "Which?", "form": "text"})
    parent = Parent(live, "zoe")
    assert "goes to the organisers alone" in words_on(parent.get(parent.childs("edit_child")))
    assert "Benefits" not in providers_list()
    assert ASKING not in words_on(staff.get(live.get_absolute_url()))


@pytest.mark.parametrize("ticked", [True, False])
def test_the_overview_asks_about_a_stored_question_until_staff_decide(
    staff, live, benefits, providers_list, ticked
):
    assert ASKING in words_on(staff.get(live.get_absolute_url()))
    assert "Housing aid" not in providers_list()
    form = Form(staff.get(page(live, "season")))
    staff.post(page(live, "season"), form.filled())
    assert ASKING in words_on(staff.get(live.get_absolute_url()))
    ticks = {f"providers-{benefits.pk}": ["on"]} if ticked else {"decide": ""}
    staff.post(page(live, "season"), form.filled(ticks))
    assert ASKING not in words_on(staff.get(live.get_absolute_url()))
    assert ("Housing aid" in providers_list()) == ticked


def test_a_page_left_open_does_not_tick_again_what_was_unticked_meanwhile(staff, live, benefits):
    Question.objects.update(for_providers=True)
    stale = Form(staff.get(page(live, "season"))).filled()
    Question.objects.update(for_providers=False)
    assert staff.post(page(live, "season"), stale).status_code == 302
    assert Question.objects.get().for_providers is False


def test_staff_read_every_answer_except_on_the_list_for_one_provider(staff, live, benefits):
    assert "Housing aid" in staff.get(page(live, "attendance") + "?day=").text
    passed_on = staff.get(page(live, "attendance") + "?provider=Riding+Club").text
    assert ("Allergic to nuts." in passed_on, "Housing aid" in passed_on) == (True, False)


def test_the_api_ticks_questions_and_next_year_keeps_the_ticks(
    organisation, live, benefits, providers_list, owner
):
    api, address = api_of(organisation.memberships.get(user=owner)), f"holiday/rounds/{live.pk}/questions/"
    [listed] = api.list(address)
    ticked = listed | {"for_providers": True}
    assert listed["for_providers"] is None
    assert api.refused("post", address, rows=[ticked, ticked | {"label": "Other"}])[0] == 400
    assert "Housing aid" not in providers_list()
    api.post(address, rows=[ticked])
    assert "Housing aid" in providers_list()
    assert Question.objects.get(
        round=copy_round(source=live, name="Next", time_zone="UTC", by=owner)
    ).for_providers


def test_the_preview_names_every_column_that_goes_to_providers(staff, round):
    children = "id,name,birthdate,Allergies,Notes\nzoe,Zoë Dvořák-Şahin,2037-10-13,Nuts,Shy\n"
    words = words_on(staff.get(upload(staff, round, children=children)))
    assert re.search("Notes for providers \\(from .Allergies.+Notes.\\)", words)
