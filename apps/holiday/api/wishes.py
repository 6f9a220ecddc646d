"""What a family's children can choose, and have chosen."""

from __future__ import annotations

from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, Who
from apps.api.resources.participants import KindShape, WishesShape
from apps.api.serializers.base import Ignored, Query, SentenceField, Sentences, Several, all_invalid
from apps.api.serializers.cells import CellField, KeyField, taking
from apps.holiday.api.family import CHILD, OCCURRENCE, FamilyEndpoint
from apps.holiday.catalogue.season import closed_for
from apps.holiday.solver.inputs.tables import PREFERENCES
from apps.holiday.wishes import services
from apps.holiday.wishes.selectors import WishList
from apps.sheets.dataset import BadInput
from apps.sheets.values.cells import DateTime, ListOf


class WishSerializer(KindShape):
    occurrence = KeyField(OCCURRENCE, help_text="Any day of a chain stands for all of it.")
    rank = taking(PREFERENCES.column("rank"), required=True, allow_null=True)


class WishListSerializer(KindShape):
    id = KeyField(CHILD)
    name = serializers.CharField()
    wishes = Several(WishSerializer())
    warnings = Sentences()


class WishListChangeSerializer(KindShape):
    id = KeyField(CHILD)
    wishes = Several(WishSerializer(), help_text="Those to change. A rank of null takes one back.")
    replace = serializers.BooleanField(default=False, help_text="Take back the wishes that are not given.")
    name, warnings = Ignored(), Ignored()


class WishesSerializer(WishesShape):
    confirmed_at = serializers.DateTimeField(allow_null=True, help_text="Wishes count, confirmed or not.")
    children = Several(WishListSerializer())


class WishesChangeSerializer(KindShape):
    """What is left out stays as it is."""

    children = Several(WishListChangeSerializer(), default=list, max_length=100)
    confirm = serializers.BooleanField(default=False, help_text="Then mail the family its choices.")
    editable, confirmed_at = Ignored(), Ignored()


class OptionSerializer(KindShape):
    """One occurrence, or one chain, that a child can choose."""

    occurrence = KeyField(OCCURRENCE)
    title = SentenceField()
    begin = CellField(DateTime())
    chain = KeyField(ListOf(OCCURRENCE), help_text="All of its days.")
    slot = serializers.CharField(help_text="The day, or half day, within which each rank is given once.")


class OptionQuery(Query):
    slot = serializers.CharField(required=False)


class Wishes(FamilyEndpoint):
    @Operation("read_wishes", Who.MEMBERS, gives=WishesSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read the wishes of a family's children."""
        return self._told()

    @Operation("change_wishes", Who.MEMBERS, WishesChangeSerializer, WishesSerializer)
    def patch(self, subject: str) -> dict[str, Any]:
        """Change the wishes of a family's children, all or nothing."""
        with services.choosing(self.access, self.family):
            for position, each in enumerate(self.body["children"]):
                self._save(position, each)
            if self.body["confirm"]:
                services.confirm_wishes(access=self.access, family=self.family)
        self.family.refresh_from_db()
        return self._told()

    def _save(self, position: int, given: dict[str, Any]) -> None:
        child, ranks = self.children[given["id"]], {w["occurrence"]: w["rank"] for w in given["wishes"]}
        try:
            wishes = WishList(self.round, child)
            services.save_wishes(access=self.access, wishes=wishes, ranks=ranks, replace=given["replace"])
        except BadInput as error:
            place, ids = ("children", position, "wishes"), self.ids.ids(OCCURRENCE.table)
            raise all_invalid((each.message, (*place, ids[each.column])) for each in error.faults) from error

    def _told(self) -> dict[str, Any]:
        lists = {key: WishList(self.round, child, self.programme) for key, child in self.children.items()}
        return {
            "editable": not closed_for(self.access),
            "confirmed_at": self.family.confirmed_at,
            "children": [
                {
                    "id": key,
                    "name": str(each.child),
                    "wishes": [
                        {"occurrence": option.key, "rank": rank}
                        for choices in each.chosen.values()
                        for rank, option in choices
                    ],
                    "warnings": each.all_warnings,
                }
                for key, each in lists.items()
            ],
        }


class Options(FamilyEndpoint):
    @Operation("list_options", Who.MEMBERS, gives=OptionSerializer, lists=OptionQuery)
    def get(self, subject: str, row_id: str) -> list[Any]:
        """List what a child can choose, in order of time."""
        wishes = WishList(self.round, self.child(row_id), self.programme)
        return self.listed(
            [
                {"occurrence": o.key, "title": o.title, "begin": o.begin, "chain": o.keys, "slot": slot.key}
                for slot in wishes.slots
                for o in wishes.within(slot)
            ]
        )
