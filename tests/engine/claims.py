"""What the brute-force tests of the kinds share: awkward amounts, and the check of all that a run claims."""

import random
from decimal import Decimal

import pytest

from apps.engine.solving import Status

SMALLEST = Decimal("0.0001")
STYLES = ("round", "cents", "thirds", "large", "small", "mixed")


class Amounts:
    """Turns the round amounts of one problem into awkward ones of about the same proportions."""

    def __init__(self, seed, *, large, awkward=True):
        """A large amount is about `large` times its round one."""
        self.chance, self.large = random.Random(f"amounts {seed}"), large
        self.style = STYLES[seed % len(STYLES)] if awkward else "round"

    def __call__(self, amount):
        if amount is None:
            return None
        style = self.chance.choice(STYLES[:-1]) if self.style == "mixed" else self.style
        near = Decimal(str(amount)) * self.chance.randint(800_000, 1_200_000) / 1_000_000
        awkward = {
            "round": Decimal(str(amount)),
            "cents": round(near, 2),
            "thirds": round(near * 3) / Decimal(3),
            "large": round(near * self.large, self.chance.choice((0, 2, 4))),
            "small": near * 4 * SMALLEST,
        }
        return awkward[style].quantize(SMALLEST)


def seeds_from(first, *, step, count):
    return range(first, first + step * count, step)


def check_claims(result, losses, *, tolerance=0):
    """Holds a result against `losses`, which has every valid plan with what it loses on each level."""
    if not losses:
        assert result.status in (Status.INFEASIBLE, Status.UNKNOWN)
        return
    assert result.status != Status.INFEASIBLE
    if not result.best:
        assert result.status == Status.UNKNOWN
        return
    own = losses[result.best.rows]
    rivals = list(losses.values())
    for position, standing in enumerate(result.standings):
        sign = -1 if standing.level.maximise else 1
        least = float(min(rival[position] for rival in rivals))
        assert sign * standing.value == float(own[position])
        assert standing.bound is None or sign * standing.bound <= least + tolerance
        if standing.proved:
            assert float(own[position]) == pytest.approx(least, rel=0, abs=10 * tolerance)
        rivals = [rival for rival in rivals if float(rival[position]) <= float(own[position])]
    assert (result.status == Status.OPTIMAL) == all(standing.proved for standing in result.standings)


def dropped(caplog):
    """The false claims that a search has caught, and would otherwise hide from a test."""
    return [message for message in caplog.messages if message.startswith("Dropped")]
