"""The tables of a holiday programme. The column names of Beffa and Varone's schema are aliases."""

from __future__ import annotations

from collections.abc import Iterator

from apps.holiday.solver.inputs.chains import chain_faults
from apps.holiday.solver.inputs.columns import (
    ACTIVITY,
    AGE,
    CALENDAR,
    CHILD,
    COMPANIONS_FAMILIES,
    FAMILIES,
    FAMILY,
    OCCURRENCE,
    PROVIDERS,
    check_times,
    column,
)
from apps.holiday.solver.inputs.limits import session_faults
from apps.holiday.solver.inputs.priorities import Priority
from apps.holiday.solver.inputs.programme import ACTIVITIES, OCCURRENCES
from apps.holiday.solver.inputs.settings import MOST_RANKS
from apps.holiday.solver.inputs.shapes import children, wishes
from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.matching.topics import is_about_care, is_general_remarks
from apps.sheets.schema import Column, Schema, Table, read_by
from apps.sheets.shapes.choices import CHOICE_HEADINGS
from apps.sheets.values.cells import (
    Category,
    Date,
    DateTime,
    Email,
    End,
    Id,
    Integer,
    Reference,
    Words,
)
from apps.sheets.values.dates import as_end
from apps.text import _

_KNOW_BY_NAME = (FAMILY, COMPANIONS_FAMILIES, PROVIDERS, CALENDAR)


def _check_programme(dataset: Dataset) -> Iterator[Fault]:
    yield from chain_faults(dataset["occurrences"])
    yield from session_faults(dataset)


def _check_companions(row: Row) -> Iterator[Fault]:
    if row["child1"] == row["child2"]:
        yield row.fault("child2", _("Companions must be two different children."))


CHILDREN = Table(
    "children",
    _("Children"),
    _("child"),
    (
        column("id", Id(), _("Id"), "idchild, child id", "1", readers=_KNOW_BY_NAME),
        column(
            "name",
            Words(),
            _("Name"),
            "child, camper, student, pupil, participant, nom, enfant, élève, kind",
            "Zoé Martin",
            personal=True,
            readers=_KNOW_BY_NAME,
        ),
        column(
            "birthdate",
            Date(),
            _("Date of birth"),
            "born, birthday, date de naissance, naissance, geburtsdatum",
            "2017-10-13",
            help=_("It or the age is needed only where activities have age limits."),
            readers=(FAMILY,),
            swap_matters=children.decides_a_limit,
        ),
        column(
            "category",
            Category(),
            _("Category"),
            "catégorie, kategorie",
            help=_("Costs are compared within a category. Leave it empty to go by the age bands."),
            readers=(FAMILY,),
        ),
        column(
            "max_assigned",
            Integer(),
            _("Most places"),
            "maxassigned, how many activities, number of activities, max activités, combien d’activités, "
            "max aktivitäten",
            help=_("The most places that this child takes in all. Leave it empty for no limit of their own."),
            readers=(FAMILY,),
        ),
        column(
            "guardian_name",
            Words(),
            _("Guardian"),
            "parent, parent name, responsable, eltern, erziehungsberechtigte",
            "Claire Martin",
            personal=True,
            readers=(FAMILY, PROVIDERS),
        ),
        column(
            "guardian_email",
            Email(),
            _("Guardian’s email"),
            "email, parent email, courriel",
            "claire@example.org",
            personal=True,
            readers=(FAMILY,),
        ),
        column(
            "guardian_phone",
            Words(50),
            _("Guardian’s phone"),
            "phone, parent phone, téléphone, telefon",
            "07700 900123",
            personal=True,
            readers=(FAMILY, PROVIDERS),
        ),
        Column(
            "notes",
            Words(None),
            _("Notes for providers"),
            help=_("What those who lead an activity should know, such as allergies."),
            personal=True,
            readers=(FAMILY, PROVIDERS),
            gathers=is_about_care,
        ),
        Column(
            "office_notes",
            Words(None),
            _("Office notes"),
            help=_("Remarks for staff alone. Neither the family nor a provider sees them."),
            personal=True,
            gathers=is_general_remarks,
        ),
        column(
            "age",
            AGE,
            _("Age"),
            "âge, alter, years, how old",
            help=_("In years, when the programme begins. A date of birth comes before it."),
            readers=(FAMILY,),
            since_format_1=False,
        ),
        column(
            "grade",
            Category(),
            _("School grade"),
            "class, year group, school year, year, classe, degré, niveau, klasse, klassenstufe, "
            "jahrgangsstufe",
            help=_("Such as 5 or 5b. It is needed only where activities have limits on it."),
            readers=(FAMILY,),
            since_format_1=False,
        ),
        column(
            "priority",
            Priority(),
            _("Priority"),
            "priorité, prioritaire, priorität, vorrang",
            help=_("It multiplies the points of this child’s wishes. “yes” means 2."),
            since_format_1=False,
        ),
    ),
    help=_("Who takes part."),
    aliases=("child", "enfants", "enfant", "kinder", "campers", "pupils", "students", "participants"),
    identity=("birthdate",),
    reshape=children.as_list,
    settle=children.ask_about_babies,
)

PREFERENCES = Table(
    "preferences",
    _("Wishes"),
    _("wish"),
    read_by(
        FAMILY,
        CHILD,
        OCCURRENCE,
        column(
            "rank",
            Integer(1, MOST_RANKS),
            _("Rank"),
            "choice, priority, rang, choix, priorité, wahl, priorität",
            "1",
            help=_("1 is the first choice. Two wishes may have the same rank."),
            required=True,
        ),
    ),
    key=("child", "occurrence"),
    help=_("What each child would like to do. Children get only what they wished for."),
    reshape=wishes.as_rows,
    settle=wishes.settle,
    superseded=wishes.answered_anew,
    read_back=wishes.read_back,
    answered_by="children",
    wide_headings=CHOICE_HEADINGS,
    aliases=(
        "preference",
        "wishes",
        "choices",
        "rankings",
        "préférences",
        "souhaits",
        "vœux",
        "choix",
        "wünsche",
    ),
)

COMPANIONS = Table(
    "companions",
    _("Companions"),
    _("pair of companions"),
    read_by(
        FAMILY,
        column("child1", Reference("children"), _("Child"), "idchild1, enfant 1, kind 1", "1", required=True),
        column(
            "child2", Reference("children"), _("Companion"), "idchild2, enfant 2, kind 2", "2", required=True
        ),
        column(
            "day", Date(), _("Only on"), "date, jour, tag, datum", help=_("Leave it empty for every day.")
        ),
    ),
    key=("child1", "child2", "day"),
    help=_("Siblings and friends who get the same places. Pairs that share a child join into one group."),
    required=False,
    aliases=("companion", "knome", "friends", "compagnons", "amis", "begleiter", "freunde"),
    check=_check_companions,
)

LIFETIME = Table(
    "lifetime",
    _("Done in earlier years"),
    _("activity done before"),
    read_by(FAMILY, CHILD, ACTIVITY),
    key=("child", "activity"),
    help=_("Who has already had a once-in-a-lifetime activity."),
    required=False,
    aliases=("lifetimes", "history", "historique", "vorjahre"),
)

PERIODS = Table(
    "periods",
    _("Periods"),
    _("period"),
    read_by(
        FAMILIES,
        column("id", Id(), _("Id"), "idperiod, period id", "1"),
        column(
            "begin",
            DateTime(),
            _("Begins"),
            "periodbegin, start, début, beginn, von",
            "2027-10-11 00:00",
            required=True,
        ),
        column(
            "end",
            End(),
            _("Ends"),
            "periodend, fin, ende, bis",
            "2027-10-11",
            help=_("An occurrence that begins at this very time is outside the period."),
            required=True,
        ),
        column(
            "max_assigned",
            Integer(),
            _("Most places"),
            "maxassigned, max activités, max aktivitäten",
            "2",
            help=_("The most occurrences beginning in this period that one child gets."),
            required=True,
        ),
    ),
    help=_("Limits on the places of each child, such as two a day and twelve in all. Periods may overlap."),
    required=False,
    aliases=("period", "périodes", "période", "perioden", "zeiträume"),
    identity=("begin",),
    check=check_times,
    title=lambda row: _("{begin} to {end}", begin=row["begin"], end=as_end(row["end"])),
)

SCHEMA = Schema(
    (ACTIVITIES, OCCURRENCES, CHILDREN, PREFERENCES, COMPANIONS, LIFETIME, PERIODS),
    check=_check_programme,
)

PLAN_TABLE = Table("plan", _("Places"), _("place"), (CHILD, OCCURRENCE), key=("child", "occurrence"))
