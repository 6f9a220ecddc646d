"""Ties each pupil to one friend, so that a search which knows only hard rules leaves few without one."""

from __future__ import annotations

import dataclasses

from apps.classes.solver.inputs.problem import Demand, Problem
from apps.classes.solver.rules.bundles import Bundle, bundle_by_pupil
from apps.engine.search.state import Search


def tied_to_friends(problem: Problem, search: Search, share: float) -> Problem:
    """The problem with further `together` rules, which make bundles of at most this share of a class."""
    bundle_of = bundle_by_pupil(problem)
    largest = max(2, int(share * len(problem.pupils) / len(problem.classes)))
    apart_from: dict[str, set[str]] = {pupil: set() for pupil in problem.pupils}
    for first, second in problem.pairs("apart"):
        apart_from[first].add(second)

    def joined(pupil: str, friend: str) -> Bundle | None:
        mine, theirs = bundle_of[pupil], bundle_of[friend]
        bundle = Bundle(mine.pupils + theirs.pupils, tuple(c for c in mine.classes if c in theirs.classes))
        compatible = all(apart_from[each].isdisjoint(bundle.pupils) for each in bundle.pupils)
        return bundle if compatible and bundle.classes and len(bundle.pupils) <= largest else None

    ties = []
    for pupil in sorted(search.shuffled(problem.pupils), key=lambda each: len(problem.pupils[each].friends)):
        friends = search.shuffled(friend for friend in problem.pupils[pupil].friends if friend in bundle_of)
        if any(friend in bundle_of[pupil].pupils for friend in friends):
            continue
        friends.sort(
            key=lambda each: (len(bundle_of[each].pupils), pupil not in problem.pupils[each].friends)
        )
        for friend in friends:
            if bundle := joined(pupil, friend):
                bundle_of |= dict.fromkeys(bundle.pupils, bundle)
                ties.append(Demand("together", pupil, friend, ()))
                break
    return dataclasses.replace(problem, demands=(*problem.demands, *ties))
