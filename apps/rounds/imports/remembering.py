"""The headings that an organisation has mapped by hand. Only an import that is applied changes them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from apps.rounds.models import MappedHeading, Round
from apps.sheets.matching.mapping import heading_key
from apps.sheets.questions import Heading


def remembered(round: Round) -> dict[str, dict[str, str]]:
    """The column of each heading, by table and `heading_key`."""
    mapping: dict[str, dict[str, str]] = {}
    for each in MappedHeading.objects.filter(organisation=round.organisation_id, kind=round.kind):
        mapping.setdefault(each.table, {})[each.heading] = each.column
    return mapping


def news_among(round: Round, headings: Iterable[Heading]) -> list[Heading]:
    """Those of an import's headings that it reads otherwise than is remembered."""
    known = remembered(round)
    return [each for each in headings if known.get(each.table, {}).get(heading_key(each.text)) != each.column]


def remember(round: Round, headings: Iterable[Heading]) -> None:
    """Call it under the round's lock. A heading that is no longer mapped is forgotten."""
    for each in news_among(round, headings):
        place: dict[str, Any] = {
            "organisation_id": round.organisation_id,
            "kind": round.kind,
            "table": each.table,
            "heading": heading_key(each.text),
        }
        if each.column is None:
            MappedHeading.objects.filter(**place).delete()
        else:
            MappedHeading.objects.update_or_create(**place, defaults={"column": each.column})
