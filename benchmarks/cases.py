"""The instances that are measured, what each must reach, and who else is run on it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

MAXIMISED = ("holiday", "teaching")
PLAIN_FLAGS = {
    "holiday": "--at-least 0",
    "teaching": "--ratings per-section --weight lone=0 --weight uneven=0 --weight repeats=0",
}
"""The published models lack these additions, and so do the known values."""
HIGHS, CPSAT = "HiGHS", "CP-SAT"
"""The published model on these solvers."""
ALONE = "Placet, 1 worker"
"""Any other peer is one of Placet's own `--method`s."""


@dataclass(frozen=True)
class Case:
    kind: str
    instance: str
    checked_as: str
    """The independent checker's name for the value."""
    target: float | None
    seconds: int = 30
    flags: str = ""
    peers: tuple[str, ...] = ()
    model_seconds: int | None = None
    """The published model's time limit, where it gets more."""
    megabytes: int = 1024
    first_plan: float | None = 2
    """The seconds within which the first plan must come."""
    proved: bool = False
    gap: float | None = None
    """How far the value may be from the run's own bound, as a share of that."""
    zero: str | None = None
    """A level that must come to nothing as well."""
    outruns_highs: bool = False
    """The target must come in a third of the time that HiGHS takes, and the proof no later than HiGHS's."""

    def __str__(self) -> str:
        return f"`{self.instance}` {self.flags}".strip()

    @property
    def is_plain(self) -> bool:
        """Whether it is run without Placet's additions to the published model."""
        return self.checked_as != "per_credit"

    def limit_of(self, solver: str) -> int:
        return self.model_seconds if self.model_seconds and solver in (HIGHS, CPSAT) else self.seconds

    def reaches(self, value: float, target: float) -> bool:
        return (value - target) * (1 if self.kind in MAXIMISED else -1) > -1e-4


def _holiday(instance: str, objective: str, target: float | None, *peers: str, **more: Any) -> Case:
    return Case(
        "holiday",
        instance,
        objective,
        target,
        flags=f"--objective {objective}",
        peers=(*_MODELS, *peers),
        **more,
    )


def _teaching(instance: str, target: float, seconds: int, **more: Any) -> Case:
    peers = (*_MODELS, "hill-climb", "tabu", ALONE)
    return Case("teaching", instance, "score", target, seconds, peers=peers, model_seconds=60, **more)


_MODELS = (HIGHS, CPSAT)
_TENFOLD: dict[str, Any] = {"megabytes": 2048, "first_plan": None}
_FLOORS = (6.5556, 5.875, 6.24, 5.125, 5.75, 4.8, 6.08, 5.875)
_BACP = {"bacp-1.mzn": 28, "bacp-4.mzn": 44, "bacp-9.mzn": 38, "toy-gbac.dzn": 191}
_UDINE = {2: 146, 3: 160, 4: 396, 5: 205}

CASES = [
    _holiday("umass", "preferences", 14_424),
    _holiday("wpi-2017", "preferences", 7_252),
    _holiday("morges-size", "preferences", 28_657, proved=True, outruns_highs=True),
    _holiday("morges-size", "cost", 19_275, proved=True, outruns_highs=True),
    _holiday("morges-size", "fair", 27_700, ALONE, gap=0.01),
    _holiday("morges-size-x10", "preferences", 299_104, seconds=60, gap=0.003, **_TENFOLD),
    _holiday("morges-size-x10", "fair", None, seconds=60, gap=0.02, **_TENFOLD),
    *(
        Case(
            "teaching", instance, "per_credit", target, 12, "--ratings per-credit", (HIGHS,), model_seconds=60
        )
        for instance, target in (("many-labs", 1_194.5), ("area", 560.88), ("department", 2_622.38))
    ),
    _teaching("area", 504.5, 12),
    _teaching("department", 2_898.5, 12),
    _teaching("department-x10", 28_000, 60, **_TENFOLD),
    *(
        Case("classes", f"vaud-size-{n}", "cost", floor, 3, peers=("exact", "ants") * (n == 1), proved=True)
        for n, floor in enumerate(_FLOORS, 1)
    ),
    Case("classes", "vaud-size-x10", "cost", 6.7233, 10, peers=("exact", "ants"), **_TENFOLD),
    Case("classes", "with-friends", "cost", 6.5, 20, peers=("exact", "ants", ALONE), zero="friendless"),
    *(Case("curriculum", file, "objective", best, proved=True) for file, best in _BACP.items()),
    *(Case("curriculum", f"UD{n}-gbac.dzn", "objective", most, 60) for n, most in _UDINE.items()),
    Case("curriculum", "relevance-46", "layout", 6_269, 3, peers=("exact",), zero="balance"),
    Case("curriculum", "relevance-46", "layout", 6_269, flags="--frontier", zero="balance"),
]
