"""The compiled inner loop of the annealer. `annealing` explains the method and fills these arrays."""

from __future__ import annotations

import math
from typing import NamedTuple

from apps.engine.search.annealing import Dice, accepts, below, compiled, inlined, uniform
from apps.engine.search.programs import Floats, Indices, Lists, Mask

LONGEST_MOVE = 64
"""The most bundles that one move gives or takes away."""

PAIRS = 0.4
"""The share of moves that change two bundles, so that a child can trade one day against another."""

REACH = 12
"""How far apart those two may be. A child's bundles are next to each other."""


class Bundles(NamedTuple):
    chosen: Mask
    movable: Mask
    worth: Floats
    chain: Indices
    share: Floats
    length: Indices
    children: Lists
    rows: Lists
    counts: Indices
    """What a bundle adds to each of its `rows`."""


class Limits(NamedTuple):
    """The rows that limit one child's places. No move ever passes one."""

    room: Indices
    bundles: Lists


class Chains(NamedTuple):
    taken: Indices
    seats: Indices
    fewest: Indices
    price_fixed: Floats
    seat_price: Floats
    shortage_price: Floats


class Children(NamedTuple):
    cost: Floats
    places: Indices
    fair_cost: Floats
    subsidy: Floats
    """What each unit of a child's cost is worth to the others, by raising their fair cost."""


class Weights(NamedTuple):
    excess: float
    enough: int
    served: float
    friction: float
    temperature: float


class State(NamedTuple):
    bundles: Bundles
    limits: Limits
    chains: Chains
    children: Children
    trail: Indices
    dice: Dice


@inlined
def _chain_loss(chains: Chains, chain: int, friction: float) -> float:
    taken, fewest, price = chains.taken[chain], chains.fewest[chain], chains.seat_price[chain]
    over = taken - chains.seats[chain]
    loss = over * (price + friction) if over > 0 else over * max(0.0, price - friction)
    if taken >= fewest:
        return float(loss + chains.price_fixed[chain])
    shortage = min(taken, fewest - taken) * (chains.shortage_price[chain] + friction)
    return float(loss + shortage + chains.price_fixed[chain] * taken / fewest)


@inlined
def _child_loss(children: Children, child: int, weights: Weights) -> float:
    cost = children.cost[child]
    loss = weights.excess * max(0.0, cost - children.fair_cost[child]) - children.subsidy[child] * cost
    return float(loss + weights.served * (children.places[child] < weights.enough))


@inlined
def _flip(state: State, bundle: int, weights: Weights) -> float:
    """Gives a bundle or takes it away, and says how much worse that makes the plan."""
    bundles, children, chain = state.bundles, state.children, state.bundles.chain[bundle]
    sign = -1 if bundles.chosen[bundle] else 1
    bundles.chosen[bundle] = sign > 0
    for entry in range(bundles.rows.starts[bundle], bundles.rows.starts[bundle + 1]):
        state.limits.room[bundles.rows.items[entry]] -= sign * bundles.counts[entry]
    rise = -sign * bundles.worth[bundle] - _chain_loss(state.chains, chain, weights.friction)
    for entry in range(bundles.children.starts[bundle], bundles.children.starts[bundle + 1]):
        child = bundles.children.items[entry]
        rise -= _child_loss(children, child, weights)
        children.cost[child] += sign * bundles.share[bundle]
        children.places[child] += sign * bundles.length[bundle]
        state.chains.taken[chain] += sign
        rise += _child_loss(children, child, weights)
    return float(rise + _chain_loss(state.chains, chain, weights.friction))


@inlined
def _rival(state: State, row: int, bundle: int) -> int:
    """Another chosen bundle of a row that may be taken away, or -1."""
    members = state.limits.bundles
    start, end = members.starts[row], members.starts[row + 1]
    entry = start + below(state.dice, end - start)
    for _step in range(end - start):
        other = members.items[entry]
        if state.bundles.chosen[other] and other != bundle and state.bundles.movable[other]:
            return int(other)
        entry = entry + 1 if entry + 1 < end else start
    return -1


@inlined
def _change(state: State, bundle: int, length: int, weights: Weights) -> tuple[float, int]:
    """Flips a bundle and takes away what no longer fits beside it. Extends the trail from `length`."""
    rows = state.bundles.rows
    rise = _flip(state, bundle, weights)
    state.trail[length] = bundle
    length += 1
    for entry in range(rows.starts[bundle], rows.starts[bundle + 1]):
        while state.limits.room[rows.items[entry]] < 0:
            rival = _rival(state, rows.items[entry], bundle)
            if rival < 0 or length >= LONGEST_MOVE - 2:
                return math.inf, length
            rise += _flip(state, rival, weights)
            state.trail[length] = rival
            length += 1
    return rise, length


@compiled
def sweep(state: State, order: Indices, start: int, stop: int, weights: Weights) -> None:
    """Tries one move for each of the bundles in `order[start:stop]`."""
    for position in range(start, stop):
        rise, length = _change(state, order[position], 0, weights)
        if uniform(state.dice) < PAIRS:
            other = position - REACH + below(state.dice, 2 * REACH + 1)
            if 0 <= other < len(order) and other != position:
                more, length = _change(state, order[other], length, weights)
                rise += more
        if not accepts(state.dice, rise, weights.temperature):
            for step in range(length):
                _flip(state, state.trail[step], weights)
