"""A table and the model that stores it must fit each other."""

from dataclasses import replace

import pytest
from django.core import checks

from apps.rounds.checks import misfits
from apps.rounds.kinds import kind_named
from apps.sheets.schema import Column
from apps.sheets.values.cells import Integer, Number, Reference, Words
from apps.text import _


def test_every_kind_fits_its_models():
    assert checks.run_checks(tags=[checks.Tags.models]) == []


def test_a_table_without_a_model_fails_the_checks(monkeypatch):
    monkeypatch.delitem(kind_named("teaching").models, "last_year")
    [error] = checks.run_checks(tags=[checks.Tags.models])
    assert error.msg == "The table teaching.last_year: no model stores it."


@pytest.mark.parametrize(
    ("name", "cell", "misfit"),
    [
        ("room", Words(), "has no field."),
        ("type", Integer(), "cannot be stored in a CharField."),
        ("type", Words(5000), "takes longer texts than its field."),
        ("credits", Number(places=12), "takes more decimals than its field."),
        ("course", Reference("professors"), "refers to professors, and its field does not."),
    ],
)
def test_a_column_that_its_model_cannot_store_is_named(name, cell, misfit):
    kind = kind_named("teaching")
    table = replace(kind.planner.schema["workload"], columns=(Column(name, cell, _("Name")),))
    assert list(misfits(kind, table, kind.models["workload"])) == [f"“{name}” {misfit}"]
