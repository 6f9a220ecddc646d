"""An import's faults and questions on the command line, and the flags that answer them."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import click

from apps.sheets.dataset import BadInput, Dataset, Fault
from apps.sheets.matching.mapping import heading_key, targets
from apps.sheets.questions import Question, Questions
from apps.sheets.remarks import some_of
from apps.sheets.schema import Schema
from apps.text import _

_MOST_GUESSES = 10
_MOST_OPTIONS = 10
"""With more, they are listed on one line."""


def mapping_from(schema: Schema, pairs: Sequence[tuple[str, str]]) -> dict[str, dict[str, str]]:
    """`Kid=children.name` holds for one table, and `Kid=name` for each that has such a column."""
    mapping: dict[str, dict[str, str]] = {}
    for heading, target in pairs:
        table, _dot, column = target.rpartition(".")
        tables = [t for t in schema.tables if table in ("", t.name) and (not column or column in targets(t))]
        if not tables:
            raise BadInput([Fault(_("There is no column “{column}”.", column=target), "--column")])
        for each in tables:
            mapping.setdefault(each.name, {})[heading] = column
    return mapping


def unheard(questions: Questions, flags: Mapping[str, Any]) -> Iterator[Fault]:
    """A slip in a flag must not pass for an answer. A plan's questions are asked later."""
    keys = {each.key for each in questions.readings}
    keys |= {key for each in questions.names for key in (each.key, *(row.key for row in each.mentions))}
    for key, _answer in flags["answer"]:
        if key not in keys and not any(map(flags.get, ("plan", "pin", "repair"))):
            yield Fault(_("The files raise no question “{key}”.", key=key), "--answer")
    mapped = {heading_key(each.text) for each in questions.headings}
    for heading, _column in flags["column"]:
        if heading_key(heading) not in mapped:
            yield Fault(_("No file has the heading “{heading}”.", heading=heading), "--column")


def print_faults(error: BadInput) -> None:
    count = len(error.faults)
    click.echo(f"The input has {count:,} fault{'s' * (count != 1)}:", err=True)
    asked = {each.with_its_place: each for each in error.questions.readings if each.is_open}
    for line in map(str, error.faults):
        click.echo(
            "\n".join([f"  {line}", *(_ways_to_answer(asked.pop(line)) if line in asked else ())]), err=True
        )
    for line, question in asked.items():
        click.echo("\n".join([line, *_ways_to_answer(question)]), err=True)
    if unread := [each.name for each in error.questions.unread if not each.left_out]:
        flags = shlex.join(part for name in unread for part in ("--leave-out", name))
        click.echo(f"To plan without what was not read, add: {flags}", err=True)
    if open_names := [
        each for each in error.questions.names if any(f.value == each.value for f in error.faults)
    ]:
        flags = shlex.join(["--answer", f"{open_names[0].key}={open_names[0].candidates[0].id}"])
        click.echo(f"To say which row a name means, add its id, as in: {flags}", err=True)
    if lacking := next((each for each in error.unmapped if each.headings), None):
        flags = shlex.join(["--column", f"{lacking.headings[0]}={lacking.table}.{lacking.missing[0]}"])
        click.echo(f"To read one of your headings as a missing column, add it as in: {flags}", err=True)


def print_understanding(dataset: Dataset) -> None:
    for each in dataset.understood:
        click.echo(" ".join(each.sentences))
        for example in each.examples:
            click.echo(f"  - {example}")
    guesses = [each for each in dataset.questions.readings if each.answer is None and each.guess]
    for question in [each for each in guesses if not each.is_about_a_sheet][:_MOST_GUESSES]:
        guess = next(option for option in question.options if option.id == question.guess)
        others = [option.id for option in question.options if option is not guess]
        flag = shlex.join(["--answer", f"{question.key}={others[0]}"])
        more = f" (or {some_of(others[1:])})" if others[1:] else ""
        click.echo(f"{question.with_its_place}\n  - Guessed: {guess.description}. Otherwise add {flag}{more}")
    if any(each.is_about_a_sheet for each in guesses):
        click.echo(
            "To read a sheet or a heading otherwise: --answer sheet:NAME=TABLE, --column HEADING=COLUMN"
        )


def _ways_to_answer(question: Question) -> Iterator[str]:
    shown = question.options if len(question.options) <= _MOST_OPTIONS else question.options[:1]
    for option in shown:
        yield f"    {option.description}: add {shlex.join(['--answer', f'{question.key}={option.id}'])}"
    if shown != question.options:
        yield f"    Or the same with: {', '.join(option.id for option in question.options[1:])}"
