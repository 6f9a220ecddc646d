"""The tables of a holiday programme. The column names of Beffa and Varone's schema are aliases."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from apps.holiday.solver.inputs.chains import chain_faults
from apps.holiday.solver.inputs.settings import MOST_RANKS
from apps.sheets.dataset import Fault, Row
from apps.sheets.matching.reshaping import CHOICE_HEADINGS, ranked_choices
from apps.sheets.matching.topics import is_about_care, is_general_remarks
from apps.sheets.readers import OWN, PARTICIPANTS, PUBLIC, Reader
from apps.sheets.schema import Column, Schema, Table, read_by
from apps.sheets.values.cells import (
    Category,
    Cell,
    Date,
    DateTime,
    Email,
    End,
    Id,
    Integer,
    Number,
    Reference,
    Words,
    YesNo,
)
from apps.sheets.values.dates import as_end
from apps.text import Ref, Text, _

FAMILY = Reader(OWN, _("the child’s family"))
FAMILIES = Reader(PARTICIPANTS, _("all families"))
COMPANIONS_FAMILIES = Reader("companions", _("the families of the child’s companions"))
PROVIDERS = Reader("providers", _("providers (by a link, without signing in)"))
CALENDAR = Reader("calendar", _("whoever has the link to the child’s calendar"))
ANYBODY = Reader(PUBLIC, _("anybody who opens the catalogue"))
_KNOW_BY_NAME = (FAMILY, COMPANIONS_FAMILIES, PROVIDERS, CALENDAR)


def _column(name: str, cell: Cell, label: Text, aliases: str, example: str = "", **more: Any) -> Column:
    return Column(name, cell, label, aliases=tuple(aliases.split(", ")), example=example, **more)


def _check_activity(row: Row) -> Iterator[Fault]:
    if 0 < row["max_children"] < row["min_children"]:
        message = _(
            "The activity needs {least} children but has only {most} seats.",
            least=row["min_children"],
            most=row["max_children"],
        )
        yield row.fault("min_children", message)
    if None not in (row["min_age"], row["max_age"]) and row["min_age"] > row["max_age"]:
        message = _(
            "The youngest age, {least}, is above the oldest, {most}.",
            least=row["min_age"],
            most=row["max_age"],
        )
        yield row.fault("min_age", message)


def _check_times(row: Row) -> Iterator[Fault]:
    if row["end"] <= row["begin"]:
        yield row.fault("end", _("The end must come after the beginning, {begin}.", begin=row["begin"]))


def _check_companions(row: Row) -> Iterator[Fault]:
    if row["child1"] == row["child2"]:
        yield row.fault("child2", _("Companions must be two different children."))


_AGE = Integer(maximum=150)
_CHILD = _column(
    "child", Reference("children"), _("Child"), "idchild, child id, enfant, kind", "1", required=True
)
_ACTIVITY = _column(
    "activity",
    Reference("activities"),
    _("Activity"),
    "idactivity, activity id, activité, aktivität, angebot",
    "1",
    required=True,
)
_OCCURRENCE = _column(
    "occurrence",
    Reference("occurrences"),
    _("Occurrence"),
    "idoccurrence, occurrence id, séance, durchführung, termin",
    "1",
    required=True,
)

ACTIVITIES = Table(
    "activities",
    _("Activities"),
    _("activity"),
    (
        _column("id", Id(), _("Id"), "idactivity, activity id", "1", readers=(ANYBODY,)),
        _column(
            "name",
            Words(),
            _("Name"),
            "activity, title, nom, titre, activité, titel, aktivität",
            "Pony riding",
            readers=(ANYBODY,),
        ),
        _column(
            "price_fixed",
            Number(),
            _("Fixed price"),
            "pricefixed, prix fixe, fixpreis, fixkosten",
            "40",
            help=_("What the provider is paid for each occurrence that runs."),
            default=Decimal(0),
            readers=(PROVIDERS,),
        ),
        _column(
            "price_child",
            Number(),
            _("Price per child"),
            "pricechild, prix par enfant, prix enfant, preis pro kind",
            "12.50",
            help=_("What the provider is paid for each child and occurrence."),
            default=Decimal(0),
            readers=(PROVIDERS,),
        ),
        _column(
            "lifetime",
            YesNo(),
            _("Once in a lifetime"),
            "life, une seule fois, unique, einmalig",
            "no",
            help=_("A child who did it in an earlier year cannot come again."),
            readers=(ANYBODY,),
        ),
        _column(
            "min_children",
            Integer(),
            _("Fewest children"),
            "minchild, min enfants, enfants min, min kinder",
            "4",
            help=_("With fewer children, an occurrence does not run."),
            default=0,
            readers=(FAMILIES,),
        ),
        _column(
            "max_children",
            Integer(),
            _("Seats"),
            "maxchild, capacity, max enfants, enfants max, places, max kinder, plätze",
            "10",
            help=_("The most children that one occurrence takes."),
            required=True,
            readers=(ANYBODY,),
        ),
        _column(
            "min_age",
            _AGE,
            _("Youngest age"),
            "minage, âge min, âge minimum, mindestalter, alter von",
            "7",
            readers=(ANYBODY,),
        ),
        _column(
            "max_age",
            _AGE,
            _("Oldest age"),
            "maxage, âge max, âge maximum, höchstalter, alter bis",
            "12",
            readers=(ANYBODY,),
        ),
        _column(
            "similarity",
            Category(),
            _("Similarity group"),
            "similarité, groupe, ähnlichkeit, gruppe",
            "horses",
            help=_("A child gets at most one of the activities that have the same word here."),
        ),
        _column(
            "description",
            Words(None),
            _("Description"),
            "descriptif, beschreibung",
            "Groom a pony and ride it.",
            readers=(ANYBODY,),
        ),
        _column(
            "place",
            Words(),
            _("Meeting place"),
            "location, lieu, ort, treffpunkt",
            "Willow Farm",
            readers=(ANYBODY,),
        ),
        _column(
            "provider",
            Words(),
            _("Provider"),
            "prestataire, organisateur, anbieter, veranstalter",
            "Willow Riding Club",
            readers=(ANYBODY,),
        ),
    ),
    help=_("What is on offer, with its prices, group size and ages."),
    aliases=("activity", "activités", "activité", "aktivitäten", "angebote"),
    check=_check_activity,
)

OCCURRENCES = Table(
    "occurrences",
    _("Occurrences"),
    _("occurrence"),
    read_by(
        ANYBODY,
        _column("id", Id(), _("Id"), "idoccurrence, occurrence id", "1"),
        _ACTIVITY,
        _column(
            "begin",
            DateTime(),
            _("Begins"),
            "occurrencebegin, start, début, beginn, von",
            "2027-10-11 09:00",
            required=True,
        ),
        _column("end", End(), _("Ends"), "occurrenceend, fin, ende, bis", "2027-10-11 12:00", required=True),
        _column("cancelled", YesNo(), _("Cancelled"), "inactive, canceled, annulé, annulée, abgesagt", "no"),
        _column(
            "next",
            Reference("occurrences"),
            _("Continues with"),
            "suivant, suivante, suite, nächste, fortsetzung",
            help=_("For an activity of several days: its next day. Children get all of the days or none."),
        ),
        _column(
            "previous",
            Reference("occurrences"),
            _("Continues from"),
            "précédent, précédente, vorherige",
            help=_("The same link, given at the later day. One of the two is enough."),
        ),
    ),
    help=_("When each activity takes place. An activity can run many times."),
    aliases=("occurrence", "séances", "durchführungen", "termine"),
    identity=("activity", "begin"),
    check=_check_times,
    title=lambda row: _(
        "{activity} ({begin})", activity=Ref("activities", row["activity"]), begin=row["begin"]
    ),
)

CHILDREN = Table(
    "children",
    _("Children"),
    _("child"),
    (
        _column("id", Id(), _("Id"), "idchild, child id", "1", readers=_KNOW_BY_NAME),
        _column(
            "name",
            Words(),
            _("Name"),
            "child, nom, enfant, kind",
            "Zoé Martin",
            personal=True,
            readers=_KNOW_BY_NAME,
        ),
        _column(
            "birthdate",
            Date(),
            _("Date of birth"),
            "born, birthday, date de naissance, naissance, geburtsdatum",
            "2017-10-13",
            required=True,
            readers=(FAMILY,),
        ),
        _column(
            "category",
            Category(),
            _("Category"),
            "catégorie, kategorie",
            help=_("Costs are compared within a category. Leave it empty to go by the age bands."),
            readers=(FAMILY,),
        ),
        _column(
            "max_assigned",
            Integer(),
            _("Most places"),
            "maxassigned, max activités, max aktivitäten",
            help=_("The most places that this child takes in all. Leave it empty for no limit of their own."),
            readers=(FAMILY,),
        ),
        _column(
            "guardian_name",
            Words(),
            _("Guardian"),
            "parent, parent name, responsable, eltern, erziehungsberechtigte",
            "Claire Martin",
            personal=True,
            readers=(FAMILY, PROVIDERS),
        ),
        _column(
            "guardian_email",
            Email(),
            _("Guardian’s email"),
            "email, parent email, courriel",
            "claire@example.org",
            personal=True,
            readers=(FAMILY,),
        ),
        _column(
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
    ),
    help=_("Who takes part."),
    aliases=("child", "enfants", "enfant", "kinder"),
    identity=("birthdate",),
)

PREFERENCES = Table(
    "preferences",
    _("Wishes"),
    _("wish"),
    read_by(
        FAMILY,
        _CHILD,
        _OCCURRENCE,
        _column(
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
    reshape=ranked_choices(_CHILD, "occurrence", "rank"),
    wide_headings=CHOICE_HEADINGS,
    aliases=("preference", "wishes", "choices", "préférences", "souhaits", "vœux", "choix", "wünsche"),
)

COMPANIONS = Table(
    "companions",
    _("Companions"),
    _("pair of companions"),
    read_by(
        FAMILY,
        _column(
            "child1", Reference("children"), _("Child"), "idchild1, enfant 1, kind 1", "1", required=True
        ),
        _column(
            "child2", Reference("children"), _("Companion"), "idchild2, enfant 2, kind 2", "2", required=True
        ),
        _column(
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
    read_by(FAMILY, _CHILD, _ACTIVITY),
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
        _column("id", Id(), _("Id"), "idperiod, period id", "1"),
        _column(
            "begin",
            DateTime(),
            _("Begins"),
            "periodbegin, start, début, beginn, von",
            "2027-10-11 00:00",
            required=True,
        ),
        _column(
            "end",
            End(),
            _("Ends"),
            "periodend, fin, ende, bis",
            "2027-10-11",
            help=_("An occurrence that begins at this very time is outside the period."),
            required=True,
        ),
        _column(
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
    check=_check_times,
    title=lambda row: _("{begin} to {end}", begin=row["begin"], end=as_end(row["end"])),
)

SCHEMA = Schema(
    (ACTIVITIES, OCCURRENCES, CHILDREN, PREFERENCES, COMPANIONS, LIFETIME, PERIODS),
    check=lambda dataset: chain_faults(dataset["occurrences"]),
)

PLAN_TABLE = Table("plan", _("Places"), _("place"), (_CHILD, _OCCURRENCE), key=("child", "occurrence"))
