"""How good a plan is known to be, in words that need no knowledge of solvers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal

from apps.engine.search.state import Standing
from apps.text import Text, _

CHANGES = "changes"
"""The key of the level that comes first in a repair."""

TELLING_GAP = 0.25
"""A wider gap says more about the bound than about the plan."""


def verdict(standings: Sequence[Standing]) -> Text:
    """Says how good a plan is on the first level that is not proved. Later bounds depend on that level."""
    if not standings:
        return _("The best found so far")
    unproved = next((standing for standing in standings if not standing.proved), None)
    if standings[0].level.key == CHANGES and standings[0].proved:
        return _("Changes as little as is possible")
    if unproved is None:
        return _("Proved to be the best possible")
    if unproved.gap is None or not 0 < unproved.gap <= TELLING_GAP:
        return _("The best found so far")
    percent = unproved.gap * 100
    places = 2 if percent < 0.1 else 1
    rounded_up = _("{number}%", number=Decimal(math.ceil(percent * 10**places)).scaleb(-places))
    if unproved.level.primary:
        return _("Within {percent} of the best possible", percent=rounded_up)
    return _(
        "Within {percent} of the best possible for “{goal}”", percent=rounded_up, goal=unproved.level.label
    )
