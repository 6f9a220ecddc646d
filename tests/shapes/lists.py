"""Reads a kind's files as the command line does, and says what came of them."""

import pytest

from apps.engine.kinds import planner_of
from apps.sheets.dataset import BadInput
from apps.sheets.naming import names_in
from apps.sheets.reading import read
from apps.text import Ref, say
from tests.sheets.club import files


def load(kind, texts, answers=None, **options):
    return read(planner_of(kind).schema, files(texts), meanings=answers, **options)


def refusal(kind, texts, answers=None):
    with pytest.raises(BadInput) as caught:
        load(kind, texts, answers)
    return caught.value


def question(kind, texts):
    """The one that is open."""
    [asked] = (each for each in refusal(kind, texts).questions.readings if each.is_open)
    return asked


def answered(kind, texts, option):
    return load(kind, texts, {question(kind, texts).key: option})


def cells(rows, *names):
    return [tuple(row[name] for name in names) if len(names) > 1 else row[names[0]] for row in rows]


def title(kind, dataset, table, id):
    return say(Ref(table, id), names_in(planner_of(kind).schema, dataset))


def warnings(dataset):
    return "\n".join(map(str, dataset.warnings))
