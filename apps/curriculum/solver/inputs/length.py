"""How many terms a degree lasts, as far as its courses show."""

from __future__ import annotations

from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.engine.planner import Inputs
from apps.engine.settings import Guess

PLACED_SHARE = 0.8
"""With a term for so many of the courses, the others are newcomers and no missing years."""

YEARS_OF_QUARTERS = 4


def guess_terms(inputs: Inputs) -> Guess:
    """Today's plan shows the length. A course that must be late shows only that it is at least so long."""
    courses, settings = inputs.dataset["courses"], inputs.settings
    last = max((row[name] or 0 for row in courses for name in ("term", "fixed_term", "earliest")), default=0)
    placed = sum(bool(row["term"] or row["fixed_term"]) for row in courses)
    if placed and placed >= PLACED_SHARE * len(courses):
        return Guess(last, certain=True)
    usual = (
        YEARS_OF_QUARTERS * settings.terms_per_year if settings.quarter_system else CurriculumSettings.terms
    )
    return Guess(max(usual, last), certain=False)
