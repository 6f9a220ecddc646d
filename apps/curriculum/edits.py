"""What an edit of the courses is held to, and what follows from it."""

from __future__ import annotations

from collections.abc import Iterator

from apps.curriculum.solver.inputs.tables import COURSES, ONE_OF
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset, Fault
from apps.text import _


def terms_past_the_last(dataset: Dataset, terms: int) -> Iterator[Fault]:
    for row in dataset["courses"]:
        for column in (name for name in ("fixed_term", "earliest") if (row[name] or 0) > terms):
            message = _("There is no term {term}: the degree has {terms}.", term=row[column], terms=terms)
            yield row.fault(column, message)


def replace_alternatives(draft: Draft) -> None:
    """A file that writes `A or B` among the prerequisites gives all the alternatives of its courses."""
    sources = {row.origin.source for row in draft.after["one_of"] if row.number}
    given = {row["id"] for row in draft.after["courses"] if row.number and row.origin.source in sources}
    if given:
        draft.remove(ONE_OF, [row for row in draft.rows(ONE_OF) if not row.number and row["course"] in given])


def alternatives_left(draft: Draft) -> Iterator[Fault]:
    """Any other file cannot say whether they still hold, since an export has them in a table of their own."""
    having = {row["course"] for row in draft.after["one_of"] if not row.number}
    for old, new in draft.changes_to(COURSES).changed:
        if new.number and new["id"] in having and old["prerequisites"] != new["prerequisites"]:
            message = _(
                "This course keeps its rows under “{table}”. Delete any that no longer hold.",
                table=ONE_OF.label,
            )
            yield new.fault("prerequisites", message)
