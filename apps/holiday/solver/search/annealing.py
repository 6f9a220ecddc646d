"""Annealing in which seats have prices.

Children change their timetables freely, and an occurrence may be overbooked for a while. The price of
its seats rises while it is, and falls while some are empty, so the prices settle near the duals of the
relaxation. A child can then take a seat at what it costs the others, and whoever values it least leaves
later. Friction makes each overbooked or empty seat cost something on top, and grows at the end until
the plan fits. A budget gives money a price in the same way.

This suits the fair objective, whose relaxation is loose, and programmes too large for the MIP.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

import numpy as np

from apps.engine.plans import Rows
from apps.engine.search import annealing
from apps.engine.search.programs import Lists
from apps.holiday.solver.inputs.problem import Chain, Child
from apps.holiday.solver.rules.model import Model
from apps.holiday.solver.search import kernel
from apps.holiday.solver.search.model_run import ModelRun

HOT, COLD = 0.16, 0.016
"""The first and last temperature. These and the next three are in units of the mean points of a wish."""
FRICTION, LAST_FRICTION = 0.11, 1.0
"""What an overbooked or empty seat costs on top of its price, at first and once the friction has grown."""
PRICE_STEP = 0.005
"""By how much one overbooked or empty seat moves a price after a sweep."""
SERVED = 8.0
"""What a child with too few places costs. It stands for an earlier level, and so is far above a wish."""

TIGHTENING, SETTLING = 0.7, 0.97
"""How far into the cooling the friction starts to grow, and from where it outweighs all else."""

FIRST_BOOST, BOOST_SWEEPS = 15, 10
"""Prices start far from where they settle, so steps get a boost, which halves in so many sweeps."""
STEP_DECAY = 0.8
"""The share by which steps shrink over a cooling, so that prices come to rest."""
MOST_SEATS_A_STEP = 3
"""More overbooked or empty seats than this move a price no faster, which keeps it from swinging."""

SHORTAGE_RELIEF = 0.3
"""The price of a group that is too small falls by this share of a step, so that it outlasts the shortage."""
SLOWEST_PACE, PACE_SWEEPS = 0.1, 10
"""Fair costs jump to their aims at first. Later they go a tenth of the way, as subsidies always do."""
BUDGET_GAIN = 20
"""Missing the budget by a twentieth moves the price of money by a whole step, and more does no more."""


def cool(run: ModelRun, chance: random.Random, seconds: float) -> None:
    """Anneals once, from a plan that holds only the pins and the places that a repair keeps."""
    walk = _Walk(run, chance)
    if len(walk.order):
        annealing.cool(run.search, walk, hot=HOT, cold=COLD, seconds=min(seconds, run.working_time))


class _Walk:
    def __init__(self, run: ModelRun, chance: random.Random) -> None:
        model, problem, best = run.model, run.model.problem, run.search.best
        self.run, self.settings = run, problem.settings
        categories, chains = model.categories(), list(model.chains)
        kept = model.variables(best.rows & problem.previous) if best and problem.previous else []
        self.held = list(dict.fromkeys([*model.pinned, *kept]))
        self.state = _initial_state(
            model, [child for each in categories for child in each], chains, self.held, chance
        )
        self.guide = None if problem.budget is None else run.relaxed
        if self.guide is not None:
            # Single moves are bad at deciding which fixed prices are worth paying, so the relaxation does.
            priced = np.array([bundle.chain.price_fixed > 0 for bundle in model.bundles], np.bool_)
            self.state.bundles.movable[priced & (self.guide[model.runs_of] < 0.5)] = False
        self.order = np.flatnonzero(self.state.bundles.movable)
        self.category = np.repeat(np.arange(len(categories)), [len(members) for members in categories])
        places = sum(len(each.places) for each in model.chosen)
        self.scale = sum(each.points for each in model.chosen) / places
        self.excess = float(problem.rate) if self.settings.objective == "fair" else 0.0
        self.points = np.zeros(len(model.bundles))
        self.points[list(model.chosen.values())] = [bundle.points for bundle in model.chosen]
        self.prices = np.array([problem.money(chain.price_child * len(who)) for chain, who in model.bundles])
        self.fixed_prices = np.array([problem.money(chain.price_fixed) for chain in chains])
        self.least_rate = self.rate = float(problem.rate) if self.settings.objective == "cost" else 0.0
        self.position = self.sweeps = 0
        self._charge()

    def advance(self, steps: int, temperature: float) -> None:
        progress = math.log(temperature / HOT) / math.log(COLD / HOT)
        tightened = max(0.0, progress - TIGHTENING) / (1 - TIGHTENING)
        friction = 2 * SERVED if progress > SETTLING else FRICTION * (LAST_FRICTION / FRICTION) ** tightened
        scaled = (self.scale * amount for amount in (SERVED, friction, temperature))
        weights = kernel.Weights(self.excess, self.settings.at_least, *scaled)
        while True:
            stop = min(len(self.order), self.position + steps)
            kernel.sweep(self.state, self.order, self.position, stop, weights)
            steps, self.position = steps - (stop - self.position), stop
            if stop < len(self.order):
                return
            self.position, self.sweeps = 0, self.sweeps + 1
            self._reprice(progress)

    def found(self) -> Rows | None:
        """Makes a plan of the bundles that are chosen now, as far as they fit."""
        if not self.sweeps:
            return None
        chosen = np.flatnonzero(self.state.bundles.chosen & self.state.bundles.movable)
        best_first = chosen[np.argsort(-self.state.bundles.worth[chosen], kind="stable")]
        return self.run.finished(self.run.greedy.plan(self.held, best_first.tolist()))

    def _reprice(self, progress: float) -> None:
        chains = self.state.chains
        early_boost = FIRST_BOOST * BOOST_SWEEPS / (BOOST_SWEEPS + self.sweeps)
        step = self.scale * PRICE_STEP * (1 - STEP_DECAY * progress + early_boost)
        overbooked = (chains.taken - chains.seats).clip(-MOST_SEATS_A_STEP, MOST_SEATS_A_STEP)
        chains.seat_price[:] = (chains.seat_price + step * overbooked).clip(0)
        short = (chains.taken > 0) & (chains.taken < chains.fewest)
        chains.shortage_price[:] += self.scale * PRICE_STEP * np.where(short, 1, -SHORTAGE_RELIEF)
        chains.shortage_price[:] = chains.shortage_price.clip(0)
        if self.excess:
            self._follow_means()
        if self.settings.budget is not None:
            self._price_money(float(self.settings.budget), step)

    def _follow_means(self) -> None:
        children, margin = self.state.children, float(self.settings.margin)
        sizes = np.bincount(self.category)
        means = np.bincount(self.category, children.cost) / sizes
        pace = max(SLOWEST_PACE, PACE_SWEEPS / (PACE_SWEEPS - 1 + self.sweeps))
        children.fair_cost[:] += pace * (margin * means[self.category] - children.fair_cost)
        above = np.bincount(self.category, children.cost > children.fair_cost) / sizes
        children.subsidy[:] += SLOWEST_PACE * (self.excess * margin * above[self.category] - children.subsidy)

    def _price_money(self, budget: float, step: float) -> None:
        chosen, running = self.state.bundles.chosen, self.state.chains.taken > 0
        spent = self.prices[chosen].sum() + self.fixed_prices[running].sum()
        if scale := max(spent, budget):
            price_of_a_place = scale / max(1, chosen.sum())
            overspent = max(-1, min(1, BUDGET_GAIN * (spent - budget) / scale))
            self.rate = max(self.least_rate, self.rate + step * overspent / price_of_a_place)
            self._charge()

    def _charge(self) -> None:
        self.state.bundles.worth[:] = self.points - self.rate * self.prices
        if self.guide is None:
            self.state.chains.price_fixed[:] = self.rate * self.fixed_prices


def _initial_state(
    model: Model, children: Sequence[Child], chains: Sequence[Chain], held: list[int], chance: random.Random
) -> kernel.State:
    """The model's own rows as arrays, in a state where only the `held` bundles are given."""
    program, count = model.program, len(model.bundles)
    child_number = {child: number for number, child in enumerate(children)}
    chain_number = {chain: number for number, chain in enumerate(chains)}
    values = np.zeros(len(program.lower))
    values[held] = 1
    chosen = values[:count] > 0
    entries = np.flatnonzero(np.isin(program.rows, model.own_rows))
    rows, columns = program.rows[entries], program.columns[entries]
    owners = np.repeat(np.arange(count), [len(bundle.children) for bundle in model.bundles])
    bundles = kernel.Bundles(
        chosen=chosen,
        movable=(program.upper[:count] > 0) & ~chosen,
        worth=np.zeros(count),
        chain=np.array([chain_number[bundle.chain] for bundle in model.bundles], np.int64),
        share=np.array([model.problem.money(bundle.chain.share) for bundle in model.bundles]),
        length=np.array([len(bundle.chain.occurrences) for bundle in model.bundles], np.int64),
        children=Lists.of([[child_number[child] for child in each.children] for each in model.bundles]),
        rows=Lists.by_owner(columns, rows, count),
        counts=Lists.by_owner(columns, program.coefficients[entries].astype(np.int64), count).items,
    )
    room = (program.row_upper - program.activity(values)).astype(np.int64)
    given, members = chosen[owners], bundles.children.items
    return kernel.State(
        bundles,
        kernel.Limits(room, Lists.by_owner(rows, columns, len(room))),
        kernel.Chains(
            taken=np.bincount(bundles.chain[owners], given, len(chains)).astype(np.int64),
            seats=np.array([chain.seats for chain in chains], np.int64),
            fewest=np.array([max(1, chain.fewest) for chain in chains], np.int64),
            price_fixed=np.zeros(len(chains)),
            seat_price=np.zeros(len(chains)),
            shortage_price=np.zeros(len(chains)),
        ),
        kernel.Children(
            cost=np.bincount(members, given * bundles.share[owners], len(children)).astype(np.float64),
            places=np.bincount(members, given * bundles.length[owners], len(children)).astype(np.int64),
            fair_cost=np.zeros(len(children)),
            subsidy=np.zeros(len(children)),
        ),
        np.zeros(kernel.LONGEST_MOVE, np.int64),
        annealing.new_dice(chance),
    )
