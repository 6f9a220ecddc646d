"""A season small enough to follow in one's head, and a browser for each of its families."""

from datetime import date
from decimal import Decimal

from django.test import Client
from django.urls import reverse

from apps.holiday.catalogue.services import change_season
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child, Entry, Occurrence
from apps.holiday.payments.services import record_payment
from apps.rounds.admission import admit
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.store import Store

TABLES = {
    "activities": (
        "id,name,price_fixed,price_child,min_children,max_children,min_age,lifetime,place,provider\n"
        "pony,Pony,40,12.5,0,1,,no,Willow Farm,Riding Club\n"
        "chess,Chess,0,0,0,5,,no,Library,Chess Club\n"
        "heli,Helicopter,200,30,0,2,10,yes,Airfield,Aviation\n"
        "sail,Sailing,100,5,2,3,,no,Harbour,Sailing Club\n"
        "clay,Pottery,0,0,0,1,,no,Arts Centre,Chess Club\n"
    ),
    "occurrences": (
        "id,activity,begin,end,next\n"
        "pony,pony,2047-10-14 09:00,2047-10-14 12:00,\n"
        "chess,chess,2047-10-14 10:00,2047-10-14 13:00,\n"
        "heli,heli,2047-10-14 14:00,2047-10-14 16:00,\n"
        "sail1,sail,2047-10-15 09:00,2047-10-15 15:00,sail2\n"
        "sail2,sail,2047-10-16 09:00,2047-10-16 15:00,sail3\n"
        "sail3,sail,2047-10-17 09:00,2047-10-17 15:00,\n"
        "clay,clay,2047-10-18 09:00,2047-10-18 11:00,\n"
    ),
    "children": (
        "id,name,birthdate,guardian_name,guardian_email,guardian_phone,notes\n"
        "zoe,Zoë Dvořák-Şahin,2037-10-13,Ayşe Şahin,ayse@example.org,07700 900001,Allergic to nuts.\n"
        "max,<b>=1+1,2039-03-04,Ayşe Şahin,ayse@example.org,07700 900001,\n"
        "ben,Ben Okoro,2036-05-06,Ngozi Okoro,ngozi@example.org,07700 900002,\n"
        "lia,Lia Rossi,2036-07-08,Marco Rossi,marco@example.org,07700 900003,\n"
    ),
}
WISHES = (
    "child,occurrence,rank\n"
    "zoe,pony,1\nben,pony,1\nben,chess,2\nlia,pony,2\nlia,heli,1\nmax,chess,1\n"
    "zoe,sail1,1\nzoe,sail2,1\nzoe,sail3,1\nben,sail1,1\nben,sail2,1\nben,sail3,1\n"
)
SAILING = ("sail1", "sail2", "sail3")
PLACES = {("zoe", "pony"), ("max", "chess"), ("lia", "heli")} | {
    (c, at) for c in ("zoe", "ben") for at in SAILING
}
"""Ben and Lia wait for the pony, and the pottery seat is free."""


def child(round, code):
    return Child.objects.get(round=round, code=code)


def key(round, code):
    return str(Occurrence.objects.get(round=round, code=code).key)


def booked(round):
    """The live bookings, offers included."""
    return set(booked_rows(Store(round, "code")))


def page(round, name, *arguments):
    return reverse(f"holiday:{name}", args=[round.pk, *arguments])


class Parent(Client):
    """The browser of a child's guardian."""

    def __init__(self, round, code):
        super().__init__()
        self.round, self.child = round, child(round, code)
        self.family = self.child.family
        [membership, *_others] = admit(round=round, participant=household_of(self.family).participant)
        self.user = membership.user
        self.force_login(self.user)

    def page(self, name, *arguments):
        return page(self.round, name, self.family.subject, *arguments)

    def childs(self, name, *arguments):
        return self.page(name, self.child.key, *arguments)

    def do(self, action, code, **more):
        """Presses one of the buttons of a place."""
        return self.post(self.childs("place", key(self.round, code)), {"action": action, **more}, follow=True)

    def rank(self, day="2047-10-14", **ranks):
        fields = {f"rank-{key(self.round, code)}": rank for code, rank in ranks.items()}
        return self.post(self.childs("choose_day", day), fields)


def set_season(round, **values):
    change_season(round=round, values=values, by=None)


def pay(family, amount, note=""):
    record_payment(family=family, amount=Decimal(amount), day=date(2047, 9, 1), note=note, by=None)


def payments():
    """Those that count."""
    return Entry.objects.filter(kind=Entry.Kind.PAYMENT, reverses=None, reversal=None)
