"""Runs a kind's compiled local search in short slices, at a falling temperature.

A kind writes a kernel with `compiled` and wraps it in a `Walk`. Importing numba is slow and the first
call of a kernel may compile for seconds, so a method offers a plan before it imports this module.
"""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from apps.engine.plans import Rows
from apps.engine.search.state import Search

KernelT = TypeVar("KernelT", bound=Callable[..., Any])

Dice: TypeAlias = NDArray[np.uint64]
"""The state of one walk's random numbers. Threads share none, so the seed decides every draw."""

SLICE = 0.01
"""The seconds that a kernel runs before the clock and the stop signal are looked at."""

OFFERING = 0.05
"""The share of a walk's time that may go into evaluating its plans."""

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}

HOPELESS = 20
"""A rise of so many temperatures is taken twice in a billion times, which is not worth a draw."""

FEWEST_SLICES = 100
"""Even a short cooling goes through so many temperatures."""

FIRST_STEPS, FEWEST_STEPS, FASTEST_GROWTH = 1000, 10, 4.0
"""The steps of a slice follow the measured speed, and grow gradually in case that was luck."""


def compiled(function: KernelT) -> KernelT:
    """Compiles a kernel on first use, keeps it on disk, and runs it without the GIL.

    A kernel works in the arrays that it is given, alone or in named tuples, and can create none:
    counting references is switched off, since that would cost more than a move does.
    """
    try:
        return cast(KernelT, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written to
        return cast(KernelT, numba.njit(**_OPTIONS)(function))


def inlined(function: KernelT) -> KernelT:
    """Compiles a part of a kernel into its callers. Python cannot call it.

    Where named tuples are passed, this both compiles and runs several times faster than `compiled`.
    """
    options = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(KernelT, numba.njit(**options)(function))


def new_dice(chance: random.Random) -> Dice:
    return np.array([chance.getrandbits(64) | 1], dtype=np.uint64)


@compiled
def uniform(dice: Dice) -> float:
    """A number from 0 up to 1, by Marsaglia's xorshift."""
    state = dice[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    dice[0] = state
    return float(np.int64(state >> np.uint64(11))) * 2.0**-53


@compiled
def below(dice: Dice, limit: int) -> int:
    """A random whole number from 0 up to, but not including, `limit`."""
    return int(uniform(dice) * limit)


@compiled
def accepts(dice: Dice, rise: float, temperature: float) -> bool:
    """Whether to take a move that raises the cost by `rise`."""
    return rise <= 0 or (rise < HOPELESS * temperature and uniform(dice) < math.exp(-rise / temperature))


class Walk(Protocol):
    """One worker's local search, which `cool` drives."""

    def advance(self, steps: int, temperature: float) -> None:
        """Tries so many moves."""

    def found(self) -> Rows | None:
        """The best plan met, or None if there is none that it has not given before."""


def cool(search: Search, walk: Walk, *, hot: float, cold: float, seconds: float) -> None:
    """Advances a walk from `hot` to `cold` within the time left, and offers the plans that it finds."""
    walk.advance(0, hot)  # compiling must not count as cooling
    seconds = min(seconds, search.remaining - 2 * SLICE)
    started = now = next_offer = time.monotonic()
    steps = FIRST_STEPS
    while now - started < seconds and not search.over:
        walk.advance(steps, hot * (cold / hot) ** ((now - started) / seconds))
        before, now = now, time.monotonic()
        wanted, taken = min(SLICE, seconds / FEWEST_SLICES), max(now - before, 1e-6)
        steps = max(FEWEST_STEPS, round(steps * min(FASTEST_GROWTH, wanted / taken)))
        if now >= next_offer and (rows := walk.found()) is not None:
            search.offer(rows)
            before, now = now, time.monotonic()
            next_offer = now + (now - before) / OFFERING
    if (rows := walk.found()) is not None:
        search.offer(rows)
