"""Phrases that several messages share."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Professor
from apps.text import Text, _, ngettext


def in_credits(amount: Exact | Decimal) -> Text:
    """The amount with its unit. Plural forms exist for whole numbers only."""
    if amount % 1:
        return _("{amount} credits", amount=amount)
    return ngettext("{count} credit", "{count} credits", int(amount))


def team_with_sections(team: Mapping[Professor, Exact]) -> tuple[Text, ...]:
    return tuple(_("{professor} ({sections})", professor=each.ref, sections=n) for each, n in team.items())
