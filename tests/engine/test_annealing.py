import random

import numpy as np

from apps.engine.rules import Evaluation, Level
from apps.engine.search.annealing import accepts, below, cool, new_dice
from apps.engine.search.state import Options, Search

DISTANCE = Level("distance", None, {"distance": 1}, primary=True)


def distance(rows):
    [(position,)] = rows
    return Evaluation({}, {}, {"distance": abs(position - 500)}, (abs(position - 500),))


class Stroll:
    def __init__(self, chance):
        self.dice, self.position = new_dice(chance), 0

    def advance(self, steps, temperature):
        for _step in range(steps):
            target = self.position + below(self.dice, 3) - 1
            if accepts(self.dice, float(abs(target - 500) - abs(self.position - 500)), temperature):
                self.position = target

    def found(self):
        return frozenset({(self.position,)})


def test_annealing_ends_once_it_reaches_the_bound():
    search = Search([DISTANCE], distance, Options(time_limit=60))
    search.bound(DISTANCE, 0)
    cool(search, Stroll(random.Random(1)), hot=1.0, cold=0.01, seconds=60)
    assert search.best.rows == {(500,)}
    assert search.remaining > 0


def test_dice_are_even_and_follow_the_seed():
    dice, twin = new_dice(random.Random(1)), new_dice(random.Random(1))
    throws = [below(dice, 6) for _throw in range(6000)]
    assert throws == [below(twin, 6) for _throw in range(6000)]
    assert np.allclose(np.bincount(throws), [1000] * 6, atol=120)
