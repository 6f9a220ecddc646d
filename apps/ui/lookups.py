"""`name__mentions="zoe"` finds Zoé, alike on both databases."""

from __future__ import annotations

from typing import Any

from django.db.models.lookups import IRegex

from apps.sheets.values.spelling import search_pattern


class Mentions(IRegex):
    """Registered under a name of its own, it keeps `lookup_name` to get the database's operator."""

    def get_prep_lookup(self) -> Any:
        return search_pattern(self.rhs)
