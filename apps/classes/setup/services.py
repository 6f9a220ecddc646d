from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice
from string import ascii_uppercase

from apps.accounts.models import User
from apps.classes.setup.selectors import Aim, School, stream_key
from apps.classes.solver.inputs.choices import Choices
from apps.classes.solver.inputs.settings import NO_COLUMN, WEIGHT, ClassesSettings
from apps.classes.solver.inputs.tables import CAPS, CLASSES, GROUPS, PAIR_RULES, RULES_TABLE, STUDENTS
from apps.classes.solver.inputs.traits import Trait
from apps.classes.solver.rules.chains import describe_row
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.services import change_settings
from apps.rounds.store import Stored
from apps.rounds.tables.checking import with_names
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.rounds.tables.selectors import plan_rows_lost
from apps.sheets.dataset import BadInput, Fault
from apps.text import Ref, _, ngettext

SPARE_SEATS = 3
"""What a new class gets beyond its share of the pupils, for those who arrive late."""


@dataclass(frozen=True)
class Opening:
    """How many classes some grades and a section have. Without `seats`, existing classes keep theirs."""

    grades: tuple[str, ...]
    section: str
    count: int
    seats: int | None = None


@dataclass(frozen=True)
class Treatment:
    """What is asked for the pupils of one category, besides spreading them evenly."""

    max_per_class: int | None = None
    group_size: int | None = None
    never_alone: bool = False
    gather: bool = False


class PlacesAtStake(BadInput):
    """Classes that would be closed have pupils in existing plans."""


def open_classes(*, round: Round, openings: Sequence[Opening], by: User, drop_places: bool = False) -> None:
    """Adds classes, or closes the last ones. Raises `BadInput`."""
    with locked(round):
        if reopen(round=round, openings=openings, drop_places=drop_places):
            log(round, by, _("Changed the number or the size of the classes."))


def reopen(*, round: Round, openings: Sequence[Opening], drop_places: bool = False) -> bool:
    """`open_classes` without an entry in the log. Gives whether anything changed."""
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        pupils = {stream_key(each.grades, each.section): each.pupils for each in School(round).streams}
        for each in openings:
            _open(draft, each, pupils.get(stream_key(each.grades, each.section), len(draft.rows(STUDENTS))))
        if not drop_places and (lost := plan_rows_lost(draft.store, draft.changes())):
            message = ngettext(
                "The classes that would be closed hold {count} place in existing plans.",
                "The classes that would be closed hold {count} places in existing plans.",
                lost,
            )
            raise PlacesAtStake([Fault(message)])
        return bool(draft.changes())


def _open(draft: Draft, opening: Opening, pupils: int) -> None:
    key = stream_key(opening.grades, opening.section)
    present = [row for row in draft.rows(CLASSES) if stream_key(row["grade"], row["section"]) == key]
    _close(draft, present[opening.count :])
    seats = opening.seats
    if seats is None:
        enough = math.ceil(pupils / max(1, opening.count)) + SPARE_SEATS
        seats = max((row["max_size"] for row in present), default=enough)
    else:
        for row in present[: opening.count]:
            draft.edit(CLASSES, row, {"max_size": seats})
    taken = {row["id"].casefold() for row in draft.before["classes"] + draft.after["classes"]}
    free = (name for name in _names(opening, present) if name.casefold() not in taken)
    for name in islice(free, max(0, opening.count - len(present))):
        draft.add(
            CLASSES, CLASSES.row(id=name, max_size=seats, grade=opening.grades, section=opening.section)
        )


def _close(draft: Draft, classes: Sequence[Stored]) -> None:
    """A rule that only bars a pupil from these goes with them. One that needs them stands in the way."""
    closed = {row["id"] for row in classes}
    rules = [
        r for r in draft.rows(RULES_TABLE) if r["rule"] not in PAIR_RULES and closed >= set(r["classes"])
    ]
    if needing := tuple(describe_row(row) for row in rules if row["rule"] == "in"):
        message = _(
            "{places} cannot be closed because of a rule: {rules}. Change it under “Rules” first.",
            places=tuple(Ref("classes", row["id"]) for row in classes),
            rules=needing,
        )
        raise BadInput(with_names(draft, [Fault(message)]))
    draft.remove(RULES_TABLE, rules)
    draft.remove(CLASSES, classes)


def _names(opening: Opening, present: Sequence[Stored]) -> Iterator[str]:
    """`9A`, `9B` and so on, unless the school numbers its classes."""
    if present and (numbered := re.fullmatch(r"(.{0,150}?)[0-9]+", present[-1]["id"])):
        return (f"{numbered[1]}{number}" for number in count(1))
    stem = " ".join(filter(None, ("/".join(opening.grades), opening.section)))[:150]
    stem += " " if stem[-1:].isalpha() else ""
    further = (f"{letter}{number}" for number in count(2) for letter in ascii_uppercase)
    return (stem + ending for ending in chain(ascii_uppercase, further))


def choose_columns(*, round: Round, aims: Mapping[str, Aim], by: User | None) -> None:
    """These columns are evened out, and no others. Raises `BadInput` if one cannot be used so."""
    with locked(round):
        school = School(round)
        names = {
            use: [in_settings(c) for c, aim in aims.items() if aim.use == use] for use in ("category", "mark")
        }
        weights = (
            f"{in_settings(c)}={WEIGHT.format(aim.weight)}" for c, aim in aims.items() if aim.weight != 1
        )
        texts = {
            "balance": "|".join(names["category"]) or NO_COLUMN,
            "mean": "|".join(names["mark"]),
            "weights": "|".join(weights),
        }
        faults = Choices(school.dataset, ClassesSettings.parse(texts)).faults
        if own := [fault for fault in faults if fault.column in (*texts, *aims)]:
            raise BadInput(own)
        # What still names a column of last year's list is dropped.
        goals = school.choices.goals
        texts |= {
            "never_alone": _traits(goals.never_alone),
            "gather": _traits(goals.gather),
            "list_columns": "|".join(map(in_settings, goals.listed)),
            "classes": "",  # the page has made them
            "most_values": "",
        }
        change_settings(round=round, texts=texts, by=by)


def treat_categories(*, round: Round, treatments: Mapping[Trait, Treatment], by: User) -> None:
    """Sets the limits, teaching groups and wishes of these categories. Others keep theirs."""
    with locked(round):
        choices = School(round).choices
        most = {trait: each.max_per_class for trait, each in treatments.items()}
        sizes = {trait: each.group_size for trait, each in treatments.items()}
        with editing(round, EnteredBy.STAFF, ids="code") as draft:
            for table, limits, column, amounts in (
                (CAPS, choices.caps, "max_per_class", most),
                (GROUPS, choices.groups, "max_size", sizes),
            ):
                keys = {each.trait: each.key for each in limits}
                draft.assign(table, column, {keys.get(t, (t.column, t.value)): n for t, n in amounts.items()})
            if changes := draft.changes():
                log(round, by, _("Changed {tables}.", tables=tuple(each.table.label for each in changes)))
        texts = {
            wish: _traits(
                [trait for trait in getattr(choices.goals, wish) if trait not in treatments]
                + [trait for trait, each in treatments.items() if getattr(each, wish)]
            )
            for wish in ("never_alone", "gather")
        }
        change_settings(round=round, texts=texts, by=by)


def in_settings(heading: str) -> str:
    """Without the marks that separate a setting's items. The column is found all the same."""
    return re.sub(r"[|;,=]", " ", heading)


def _traits(traits: Sequence[Trait]) -> str:
    return "|".join(f"{in_settings(each.column)}={each.value}" for each in traits)
