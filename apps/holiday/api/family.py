"""What a family's addresses share. Nothing at them names another family's child."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from django.http import Http404

from apps.api.resources.participants import ParticipantEndpoint
from apps.holiday.catalogue.programme import Programme
from apps.holiday.families.selectors import find_family, household_of
from apps.holiday.models import Child, Family
from apps.sheets.values.cells import Reference

CHILD, OCCURRENCE = Reference("children"), Reference("occurrences")


class FamilyEndpoint(ParticipantEndpoint):
    @cached_property
    def family(self) -> Family:
        return find_family(self.access, self.subject)

    @cached_property
    def programme(self) -> Programme:
        return Programme(self.round)

    @cached_property
    def children(self) -> dict[str, Child]:
        """By key."""
        return {str(child.key): child for child in household_of(self.family).children}

    def known_keys(self, table: str) -> Mapping[str, str]:
        if table == CHILD.table:
            return {child.code: key for key, child in self.children.items()}
        return super().known_keys(table)

    def child(self, id: str) -> Child:
        if key := self.known_keys(CHILD.table).get(id):
            return self.children[key]
        raise Http404
