"""The tables of what is on offer. The column names of Beffa and Varone's schema are aliases."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

from apps.holiday.solver.inputs.ages import Grade
from apps.holiday.solver.inputs.columns import (
    ACTIVITY,
    AGE,
    ANYBODY,
    FAMILIES,
    PROVIDERS,
    check_times,
    column,
)
from apps.holiday.solver.inputs.limits import LIMITS, contradictions
from apps.holiday.solver.inputs.shapes.programme import ask_about_nights, split_sessions, with_ranges_apart
from apps.sheets.schema import Table, read_by
from apps.sheets.values.cells import Category, DateTime, End, Id, Integer, Number, Reference, Words, YesNo
from apps.text import Ref, _

ACTIVITIES = Table(
    "activities",
    _("Activities"),
    _("activity"),
    (
        column("id", Id(), _("Id"), "idactivity, activity id", "1", readers=(ANYBODY,)),
        column(
            "name",
            Words(),
            _("Name"),
            "activity, title, workshop, club, nom, titre, activité, titel, aktivität, angebot",
            "Pony riding",
            readers=(ANYBODY,),
        ),
        column(
            "price_fixed",
            Number(),
            _("Fixed price"),
            "pricefixed, prix fixe, fixpreis, fixkosten",
            "40",
            help=_("What the provider is paid for each occurrence that runs."),
            default=Decimal(0),
            readers=(PROVIDERS,),
        ),
        column(
            "price_child",
            Number(),
            _("Price per child"),
            "pricechild, prix par enfant, prix enfant, preis pro kind",
            "12.50",
            help=_("What the provider is paid for each child and occurrence."),
            default=Decimal(0),
            readers=(PROVIDERS,),
        ),
        column(
            "lifetime",
            YesNo(),
            _("Once in a lifetime"),
            "life, une seule fois, unique, einmalig",
            "no",
            help=_("A child who did it in an earlier year cannot come again."),
            readers=(ANYBODY,),
        ),
        column(
            "min_children",
            Integer(),
            _("Fewest children"),
            "minchild, minimum, min, min size, min participants, minimum participants, minimum children, "
            "min campers, "
            "min enfants, enfants min, min kinder, mindestzahl, mindestteilnehmer, mindestteilnehmerzahl",
            "4",
            help=_("With fewer children, an occurrence does not run."),
            default=0,
            readers=(FAMILIES,),
        ),
        column(
            "max_children",
            Integer(),
            _("Seats"),
            "maxchild, capacity, maximum, max, max size, max participants, maximum participants, maximum "
            "children, "
            "max campers, spots, max enfants, enfants max, places, nb de places, nombre de places, "
            "capacité, max kinder, plätze, kapazität",
            "10",
            help=_("The most children that one occurrence takes."),
            required=True,
            readers=(ANYBODY,),
        ),
        column(
            "min_age",
            AGE,
            _("Youngest age"),
            "minage, minimum age, from age, âge min, âge minimum, mindestalter, alter von",
            "7",
            readers=(ANYBODY,),
        ),
        column(
            "max_age",
            AGE,
            _("Oldest age"),
            "maxage, maximum age, to age, âge max, âge maximum, höchstalter, alter bis",
            "12",
            readers=(ANYBODY,),
        ),
        column(
            "similarity",
            Category(),
            _("Similarity group"),
            "similarité, groupe, ähnlichkeit, gruppe",
            "horses",
            help=_("A child gets at most one of the activities that have the same word here."),
        ),
        column(
            "description",
            Words(None),
            _("Description"),
            "descriptif, beschreibung",
            "Groom a pony and ride it.",
            readers=(ANYBODY,),
        ),
        column(
            "place",
            Words(),
            _("Meeting place"),
            "location, lieu, ort, treffpunkt",
            "Willow Farm",
            readers=(ANYBODY,),
        ),
        column(
            "provider",
            Words(),
            _("Provider"),
            "prestataire, organisateur, anbieter, veranstalter",
            "Willow Riding Club",
            readers=(ANYBODY,),
        ),
        column(
            "min_grade",
            Grade(),
            _("Lowest school grade"),
            "minimum grade, lowest grade, from grade, degré min, klasse von, ab klasse",
            readers=(ANYBODY,),
            since_format_1=False,
        ),
        column(
            "max_grade",
            Grade(),
            _("Highest school grade"),
            "maximum grade, highest grade, to grade, degré max, klasse bis, bis klasse",
            readers=(ANYBODY,),
            since_format_1=False,
        ),
    ),
    help=_("What is on offer, with its prices, group size and ages."),
    aliases=("activity", "activités", "activité", "aktivitäten", "angebote"),
    check=contradictions,
    reshape=with_ranges_apart,
    split=split_sessions,
    includes="occurrences",
)

_OWN_LIMITS = tuple(
    replace(
        ACTIVITIES.column(name),
        help=_("Leave it empty to take the activity’s."),
        required=False,
        default=None,
        example="",
        since_format_1=False,
    )
    for name in LIMITS
)

OCCURRENCES = Table(
    "occurrences",
    _("Occurrences"),
    _("occurrence"),
    read_by(
        ANYBODY,
        column("id", Id(), _("Id"), "idoccurrence, occurrence id", "1"),
        ACTIVITY,
        column(
            "begin",
            DateTime(),
            _("Begins"),
            "occurrencebegin, start, début, beginn, von",
            "2027-10-11 09:00",
            required=True,
        ),
        column("end", End(), _("Ends"), "occurrenceend, fin, ende, bis", "2027-10-11 12:00", required=True),
        column("cancelled", YesNo(), _("Cancelled"), "inactive, canceled, annulé, annulée, abgesagt", "no"),
        column(
            "next",
            Reference("occurrences"),
            _("Continues with"),
            "suivant, suivante, suite, nächste, fortsetzung",
            help=_("For an activity of several days: its next day. Children get all of the days or none."),
        ),
        column(
            "previous",
            Reference("occurrences"),
            _("Continues from"),
            "précédent, précédente, vorherige",
            help=_("The same link, given at the later day. One of the two is enough."),
        ),
    )
    + _OWN_LIMITS,
    help=_("When each activity takes place. An activity can run many times."),
    aliases=("occurrence", "sessions", "séances", "durchführungen", "termine"),
    identity=("activity", "begin"),
    check=check_times,
    settle=ask_about_nights,
    reshape=with_ranges_apart,
    title=lambda row: _(
        "{activity} ({begin})", activity=Ref("activities", row["activity"]), begin=row["begin"]
    ),
)
