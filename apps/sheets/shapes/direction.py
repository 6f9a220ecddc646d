"""Whether the numbers of a grid are ranks, of which 1 is the best, or ratings, of which more is better."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.remarks import Remarks
from apps.sheets.shapes.ranks import rank_of
from apps.sheets.values.numerals import readings
from apps.sheets.values.spelling import shortened, words
from apps.text import _

RANKS, RATINGS = "ranks", "ratings"

_BEST = "first|1st|best|top|high(?:est)?|most|favou?rite|premier|meilleur|prefere|beste?|erste|liebsten?"
_WORST = "worst|lowest|least|last|not|never|no|pas|jamais|moins|nicht|schlecht"
_FILLER = r"(?:(?:is|being|as|for|means|your|my|the|a|i|would|le|la|votre|pour|am|ist|fur|die) )*"
_ONE_IS_BEST = re.compile(rf"\b1 {_FILLER}(?:{_BEST})\b")
_ONE_IS_WORST = re.compile(
    rf"\b1 {_FILLER}(?:{_WORST})\b|\b(?:[3-9]|10) {_FILLER}(?:{_BEST}|very|tres|sehr)\b"
)
_RANKING = re.compile(r"\b(?:rank\w*|order|class(?:ez|er|ement)|ordre|rang\w*|reihenfolge|prio\w*)\b")
_RATING = re.compile(
    r"\b(?:rat(?:e|ings?)|scores?|stars|points|keen|how much|notez|evalu\w+|bewert\w+|punkte)\b"
)


def direction(
    rows: Sequence[Sequence[str]], wording: str, sheet: Sheet, remarks: Remarks, *, usually: str
) -> str:
    """`RANKS` or `RATINGS`. `rows` has each person's cells, and `wording` is the question's.

    What they `usually` are holds where nothing speaks against it.
    """
    texts = {text for row in rows for text in row}
    if any(rank_of(text) and not text[-1].isdigit() for text in texts):
        return RANKS
    value = {text: min(found.values()) for text in texts if (found := readings(text))}
    numbers = [sorted(value[text] for text in row if text in value) for row in rows]
    if len(set(value.values())) < 2 or any(each < 0 or each % 1 for each in value.values()):
        return RATINGS if len(set(value.values())) > 1 else usually
    counted = [_counts_from_one(row) for row in numbers if any(row)]
    behaves_as_ranks = 4 * sum(counted) >= 3 * len(counted)
    guess = _guess(" ".join(words(f"{wording} {sheet.name}"[:1000])), behaves_as_ranks, usually)
    if guess == usually == RATINGS and not behaves_as_ranks and not 0 < min(value.values()) <= 1:
        return RATINGS
    fullest = max(rows, key=len)
    message = _(
        "Are these numbers ranks or ratings? A row has {numbers}.",
        numbers=shortened(", ".join(fullest)),
    )
    options = {RANKS: _("Ranks: 1 is the best"), RATINGS: _("Ratings: more is better")}
    key = f"numbers:{shortened(wording, 40) or sheet.name}"
    # An answer to a grid without wording says nothing about next year's.
    return (
        remarks.ask(key, Fault(message, sheet.source), options, guess=guess, lasting=bool(wording)) or usually
    )


def says_one_is_best(heading: str) -> bool:
    return bool(_ONE_IS_BEST.search(" ".join(words(heading[:500]))))


def speaks_of_ranking(heading: str) -> bool:
    return bool(_RANKING.search(" ".join(words(heading[:500]))))


def _guess(wording: str, behaves_as_ranks: bool, usually: str) -> str | None:
    if _ONE_IS_WORST.search(wording) and not _ONE_IS_BEST.search(wording):
        return RATINGS
    if _ONE_IS_BEST.search(wording):
        return RANKS
    if _RANKING.search(wording):
        return RANKS if behaves_as_ranks else None
    if _RATING.search(wording) and not behaves_as_ranks:
        return RATINGS
    return usually if behaves_as_ranks == (usually == RANKS) else None


def _counts_from_one(numbers: list[Decimal]) -> bool:
    """Some may be tied."""
    ranks = list(filter(None, numbers))
    return 2 * len(set(ranks)) > len(ranks) and all(rank <= place for place, rank in enumerate(ranks, 1))
