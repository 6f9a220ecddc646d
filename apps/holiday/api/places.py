"""A family's places as they stand, with what has been booked and cancelled since publication."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, Who
from apps.api.resources.participants import KindShape
from apps.api.serializers.base import Query, SentenceField
from apps.api.serializers.cells import CellField, KeyField
from apps.api.serializers.people import ResultSerializer
from apps.holiday.api.family import CHILD, OCCURRENCE, FamilyEndpoint
from apps.holiday.bookings import services
from apps.holiday.bookings.timetables import Prospects, is_published, timetable_of
from apps.holiday.catalogue.programme import title_of
from apps.holiday.models import Child
from apps.sheets.values.cells import DateTime
from apps.text import Ref, _

_STATES = ["confirmed", "offered", "unmet"]
_ACTIONS = {
    "book": services.book,
    "cancel": services.cancel,
    "accept": services.accept_offer,
    "wait": services.join_waiting_list,
    "leave": services.leave_waiting_list,
}


class PlaceSerializer(KindShape):
    """A place on one day, a seat on offer, or a wish that is not met."""

    occurrence = KeyField(OCCURRENCE)
    title = SentenceField()
    state = serializers.ChoiceField(_STATES)
    until = CellField(DateTime(), allow_null=True, help_text="To cancel the place, or to accept the offer.")
    reason = serializers.CharField(allow_null=True, help_text="Why the wish is not met.")
    can_book = serializers.BooleanField(default=False)
    position = serializers.IntegerField(allow_null=True, help_text="On the waiting list, from 1.")


class PlaceQuery(Query):
    state = serializers.ChoiceField(_STATES, required=False)


class PlaceActionSerializer(KindShape):
    occurrence = KeyField(OCCURRENCE, help_text="Any day of a chain stands for all of it.")
    action = serializers.ChoiceField(
        list(_ACTIONS), help_text="`wait` joins the waiting list. `leave` leaves it, or declines an offer."
    )
    keep_waiting = serializers.BooleanField(
        default=False, help_text="On cancelling: go on waiting for the unmet wishes at the same time."
    )


class _OfPlaces(FamilyEndpoint):
    def places(self, child: Child) -> Iterator[dict[str, Any]]:
        timetable = timetable_of(self.programme, child)

        def place(state: str, occurrence: object, title: object, **more: object) -> dict[str, Any]:
            return {"state": state, "occurrence": occurrence, "title": title} | more

        for visit in timetable.visits:
            day = visit.occurrence
            yield place("confirmed", str(day.key), title_of(day), until=visit.cancel_by)
        for offer in timetable.offers:
            yield place("offered", offer.option.key, offer.option.title, until=offer.until)
        for wish in Prospects(self.programme, child).unmet():
            more = {"reason": wish.reason, "can_book": wish.can_book, "position": wish.position}
            yield place("unmet", wish.option.key, wish.option.title, **more)


class Places(_OfPlaces):
    @Operation("list_places", Who.MEMBERS, gives=PlaceSerializer, lists=PlaceQuery)
    def get(self, subject: str, row_id: str) -> list[Any]:
        """List a child's places, offers and unmet wishes, once a plan is published."""
        child = self.child(row_id)
        return self.listed(list(self.places(child)) if is_published(self.round) else [])

    @Operation("change_place", Who.MEMBERS, PlaceActionSerializer)
    def post(self, subject: str, row_id: str) -> None:
        """Book or cancel a place, answer an offer, or join or leave a waiting list."""
        body = self.body
        more = {"keep_waiting": body["keep_waiting"]} if body["action"] == "cancel" else {}
        act: Any = _ACTIONS[body["action"]]
        act(access=self.access, child=self.child(row_id), occurrence=body["occurrence"], **more)


class Result(_OfPlaces):
    @Operation("read_result", Who.MEMBERS, gives=ResultSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read a family's places as they stand, and why each other wish is not met."""
        children, version = self.children, self.published()
        return {
            "publication": version.publication.number,
            "published_at": version.publication.at,
            "summary": self.summary,
            "outcomes": [self._outcome(key, list(self.places(child))) for key, child in children.items()],
        }

    def _outcome(self, key: str, places: list[dict[str, Any]]) -> dict[str, Any]:
        return {
            "about": Ref(CHILD.table, key),
            "rows": [(key, each["occurrence"]) for each in places if each["state"] == "confirmed"],
            "reasons": [
                _("{activity}: {reason}", activity=each["title"], reason=each["reason"])
                for each in places
                if each["state"] == "unmet"
            ],
        }
