"""What a copy of a round starts with. Wishes, places, consents and payments stay behind."""

from __future__ import annotations

from datetime import timedelta
from itertools import zip_longest

import networkx

from apps.engine.plans import Rows
from apps.holiday.catalogue.programme import new_edition
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.households import dissolve_empty
from apps.holiday.families.replies import questions_of
from apps.holiday.families.selectors import households
from apps.holiday.models import Activity, Child, Guardian, Occurrence, Picture, Question
from apps.holiday.solver.inputs.ages import grade_number
from apps.holiday.solver.inputs.programme import OCCURRENCES
from apps.holiday.solver.inputs.tables import LIFETIME
from apps.rounds.models import Round
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import Dataset, Row

YEAR = timedelta(weeks=52)
"""So that each occurrence stays on its day of the week."""

KEPT = ("welcome", "contact", "half_days", "cancel_hours", "offer_hours")
PRICES = ("currency", "fee", "sibling_fee", "reduced_fee", "how_to_pay")


def next_tables(dataset: Dataset, places: Rows | None) -> Dataset:
    """The programme a year later, and the children with their once-in-a-lifetime places as history."""
    once = {activity["id"] for activity in dataset["activities"] if activity["lifetime"]}
    activity_of = {row["id"]: row["activity"] for row in dataset["occurrences"] if not row["cancelled"]}
    done = {(row["child"], row["activity"]) for row in dataset["lifetime"]}
    done |= {(child, activity_of[at]) for child, at in places or () if activity_of.get(at) in once}
    return Dataset(
        {
            "activities": dataset["activities"],
            "occurrences": [_a_year_later(row, cancelled=False) for row in dataset["occurrences"]],
            "periods": [_a_year_later(row) for row in dataset["periods"]],
            "children": list(map(_a_year_older, dataset["children"])),
            "lifetime": [LIFETIME.row(child=child, activity=what) for child, what in sorted(done)],
        }
    )


def copy_season(source: Round, round: Round) -> None:
    old, season = season_of(source), season_of(round)
    for name in (*KEPT, *PRICES):
        setattr(season, name, getattr(old, name))
    season.save()
    Question.objects.bulk_create(
        Question(
            round=round,
            label=each.label,
            wording=each.wording,
            form=each.form,
            required=each.required,
            for_providers=each.for_providers,
        )
        for each in questions_of(source)
    )
    activities = dict(Activity.objects.filter(round=round).values_list("key", "pk"))
    for key, jpeg in Picture.objects.filter(round=source).values_list("activity__key", "jpeg"):
        Picture.objects.create(round=round, activity_id=activities[key], jpeg=jpeg)
    new_edition(round)
    _rejoin_chains(source, round)
    _reunite(source, round)


def _rejoin_chains(source: Round, round: Round) -> None:
    """A day that was cancelled out of a chain takes place again, and is a part of it again."""
    days = Occurrence.objects.filter(round=source)
    parted = list(
        days.filter(cancelled=True, left_chain_of__isnull=False).values_list("code", "left_chain_of__code")
    )
    linked = [
        (code, other)
        for link in ("next", "previous")
        for code, other in days.values_list("code", f"{link}__code")
    ]
    graph = networkx.Graph([pair for pair in (*parted, *linked) if pair[1]])
    with editing(round, None, ids="code") as draft:
        rows = {row["id"]: row for row in draft.rows(OCCURRENCES)}
        for chain in {frozenset(networkx.node_connected_component(graph, code)) for code, _other in parted}:
            in_order = sorted(chain, key=lambda code: rows[code]["begin"])
            for code, following in zip_longest(in_order, in_order[1:]):
                draft.edit(OCCURRENCES, rows[code], {"next": following, "previous": None})


def _reunite(source: Round, round: Round) -> None:
    """Families keep all their guardians, and not only those whom the table of children names."""
    families = dict(Child.objects.filter(round=round).values_list("key", "family"))
    for household in households(source):
        keys = [child.key for child in household.children]
        named = {child.guardian_email.lower() for child in household.children}
        if len(keys) > 1 or (keys and any(each.email not in named for each in household.guardians)):
            home = families[keys[0]]
            Child.objects.filter(round=round, key__in=keys).update(family=home)
            for each in household.guardians:
                contact = {"family_id": home, "name": each.name, "phone": each.phone}
                Guardian.objects.update_or_create(contact, round=round, email=each.email)
    dissolve_empty(round, {})


def _a_year_older(child: Row) -> Row:
    """Next year's class is not known, but its grade is."""
    grade = grade_number(child["grade"])
    age = None if child["age"] is None else child["age"] + 1
    return Row(child | {"age": age, "grade": "" if grade is None else str(grade + 1)})


def _a_year_later(row: Row, **more: bool) -> Row:
    return Row(row | {"begin": row["begin"] + YEAR, "end": row["end"] + YEAR} | more)
