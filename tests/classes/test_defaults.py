"""What a stored round does when nobody chooses, and what it keeps from an earlier release."""

import gzip
import json
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from apps.classes.models import Cap, Pupil
from apps.classes.setup.selectors import School
from apps.classes.solver.planner import PLANNER
from apps.classes.teachers.answers import asked_of
from apps.engine import snapshots
from apps.rounds.lines import rows_of_plan
from apps.rounds.models import Plan, Publication, Round, Run
from apps.rounds.runs.services import start_run
from apps.rounds.selectors import inputs_of, settings_of
from apps.rounds.services import change_settings, copy_round
from apps.rounds.store import Store
from apps.rounds.tables.services import delete_row, fill
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read
from tests.api.clients import api_of
from tests.classes.school import CLASSES, PUPILS, Form, classes_in, page, submit, table
from tests.support import make_public, planned, round_with, solved, uploads, words_on

LEVEL_2 = "column,value,max_per_class\nlevel,2,1\n"
MARKED = "id,town,mark,street\n1,Aigle,2.5,Elm\n2,Aigle,5.5,Oak\n3,Bex,,Ash\n4,Bex,,Fir\n"
NEW_SETTINGS = ("most_values", "equal_shares", "marks_anywhere")


def goals_of(round):
    round.refresh_from_db()
    return PLANNER.build(inputs_of(round)).goals


def test_the_page_ticks_what_a_run_would_take_however_many_columns_there_are(staff, organisation):
    many = "".join(f",c{n}" for n in range(10))
    pupils = "\n".join(line + (",x" * 10 if at else many) for at, line in enumerate(MARKED.splitlines()))
    round = round_with(organisation, "classes", students=pupils, classes=CLASSES)
    guessed = goals_of(round)
    assert (len(guessed.balance), guessed.mean) == (11, ("mark",))
    assert Form(staff.get(page(round, "setup")))["Even out street"] == []
    submit(staff, page(round, "setup"))
    assert goals_of(round) == guessed


def test_teachers_are_not_shown_a_column_on_a_guess(organisation):
    assert asked_of(round_with(organisation, "classes", students=MARKED)) == {}


def test_a_number_of_classes_makes_them_once_the_pupils_come(organisation):
    round = round_with(organisation, "classes")
    change_settings(round=round, texts={"classes": "2"}, by=None)
    fill(round=round, dataset=read(PLANNER.schema, [File("students.csv", PUPILS.encode())]))
    assert sorted(classes_in(solved(round)).values()) == ["1"] * 3 + ["2"] * 3


def test_a_number_of_classes_from_the_api_makes_and_changes_them(organisation):
    round = round_with(organisation, "classes", students=PUPILS)
    api, address = api_of(organisation.memberships.get()), f"classes/rounds/{round.pk}/settings/"
    for number in (2, 3):
        api.patch(address, classes=number)
        assert len(table(round, "classes")) == number
    round.refresh_from_db()
    assert sorted(classes_in(solved(round)).values()) == ["1", "1", "2", "2", "3", "3"]
    assert api.refused("patch", address, classes=2)[0] == 400  # the plan uses the third
    assert (api.get(address)["classes"], len(table(round, "classes"))) == (3, 3)


def test_a_limit_that_matches_nobody_is_refused_on_entry_and_on_import(staff, organisation):
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES, caps=LEVEL_2)
    typed = {"column": "level", "value": "3", "max_per_class": 1}
    for shown in (
        staff.post(reverse("add_row", args=[round.pk, "caps"]), typed),
        staff.post(reverse("edit_row", args=[round.pk, "caps", Cap.objects.get().pk]), typed),
        staff.post(reverse("upload", args=[round.pk]), uploads(caps=LEVEL_2.replace("2", "3")), follow=True),
    ):
        assert "No pupil has “level: 3”. The column has “1” and “2”." in words_on(shown)
    assert [row["value"] for row in table(round, "caps")] == ["2"]


@pytest.mark.parametrize("column", ["level", "lost"])
def test_a_stored_limit_that_matches_nobody_is_named_and_hides_no_plan(staff, organisation, owner, column):
    round = round_with(organisation, "classes", students=PUPILS, classes=CLASSES, caps=LEVEL_2)
    plan = solved(round)
    make_public(plan, owner)
    Cap.objects.update(column=column)
    pupil = Pupil.objects.get(code="2")
    delete_row(round=round, table=PLANNER.schema["students"], pk=pupil.pk, by=owner)
    assert "Ana Rey" in words_on(staff.get(plan.get_absolute_url(), {"section": "board"}, follow=True))
    for address in (reverse("check", args=[round.pk]), page(round, "setup")):
        assert f"Correct or delete the row “{column}: 2” of “Limits per class”" in words_on(
            staff.get(address)
        )
    with pytest.raises(BadInput, match="Correct or delete"):
        start_run(round=round, by=None)


def upgrade():
    """Takes what is stored back to the settings that the first release knew, and migrates it."""

    def older(settings):
        return {name: text for name, text in settings.items() if name not in NEW_SETTINGS}

    for row in (*Round.objects.all(), *Run.objects.all(), *Plan.objects.all()):
        row.settings = older(row.settings)
        row.save()
    for row in (*Run.objects.all(), *Publication.objects.all()):
        content = json.loads(gzip.decompress(row.snapshot))
        row.snapshot = gzip.compress(json.dumps(content | {"settings": older(content["settings"])}).encode())
        row.save()
    for operation in import_module("apps.classes.migrations.0002_keep_earlier_defaults").Migration.operations:
        operation.code(apps, None)


def test_an_earlier_round_keeps_its_guess_until_staff_choose_or_copy_it(organisation, owner):
    round = round_with(organisation, "classes", students=MARKED, classes=CLASSES)
    upgrade()
    assert (goals_of(round).balance, goals_of(round).mean) == (("town", "mark", "street"), ())
    assert (School(round).has_chosen, settings_of(round).equal_shares) == (False, False)
    assert settings_of(copy_round(source=round, name="Next", time_zone="UTC", by=owner)).most_values is None


def test_an_earlier_round_its_plan_and_its_waiting_run_keep_their_objective(organisation, owner):
    round = round_with(organisation, "classes", students=MARKED, classes="id,max_size\nA,1\nB,3\n")
    change_settings(round=round, texts={"balance": "none", "mean": "mark"}, by=None)
    plan = planned(round, [("1", "B"), ("2", "B"), ("3", "B"), ("4", "A")])
    make_public(plan, owner)
    start_run(round=round, by=None)
    upgrade()
    round.refresh_from_db()
    plan.refresh_from_db()
    now = inputs_of(round)
    frozen = [snapshots.unpack(model.objects.get().snapshot)[1] for model in (Run, Publication)]
    for inputs in (now, type(now)(now.dataset, settings_of(round, plan.settings)), *frozen):
        scored = PLANNER.evaluate(PLANNER.build(inputs), rows_of_plan(plan, Store(round)))
        # Sizes 1 and 3 are each one away from 2, and only one class has marks.
        assert (scored.levels["cost"], scored.levels["means"]) == (1, 0)
