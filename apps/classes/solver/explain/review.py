"""The moves open to one pupil, and why they are where they are."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.traits import class_ref, class_refs
from apps.classes.solver.rules.bundles import bundle_by_pupil
from apps.classes.solver.rules.plan import Placement
from apps.classes.solver.rules.terms import Alone, Changes, Cost, Friendless, Means, Scattered, levels, score
from apps.engine.plans import Move
from apps.engine.review import Effect
from apps.engine.rules import Evaluation
from apps.text import Ref, Text, _, ngettext

_SWAPS = 150
"""Each move is evaluated in full, so in a large school only the likeliest swaps are offered."""

_BREAKS = {
    "together": _("Even the best swap into {place} would part pupils who must be together."),
    "apart": _("Even the best swap into {place} would join pupils who must be apart."),
    "caps": _("Even the best swap into {place} would put a class over one of the school’s limits."),
    "max_size": _("Even the best swap into {place} would need more seats than there are."),
    "even_sizes": _("Even the best swap into {place} would make the class sizes too uneven."),
}
_WORSENS = {
    Changes.key: _("Even the best swap into {place} would make more pupils change class."),
    Friendless.key: _("Even the best swap into {place} would leave more pupils without a friend."),
    Alone.key: _("Even the best swap into {place} would leave more pupils as the only one of their kind."),
    Scattered.key: _("Even the best swap into {place} would spread an option over more classes."),
    Cost.key: _("Even the best swap into {place} would make the classes less alike."),
    Means.key: _("Even the best swap into {place} would make the class averages differ more."),
}
_HARMLESS = _("A swap into {place} would bring a friend, and do no harm on the whole.")


def moves(problem: Problem, plan: Placement, subject: Ref) -> Iterator[Move]:
    """Yields a pupil's moves to each class that is open to them: alone, and in exchange for others."""
    if subject.table != "students" or subject.id not in problem.cohort_of:
        return
    bundles = bundle_by_pupil(problem)
    mine, here = bundles[subject.id], plan.class_of.get(subject.id)
    targets = [each for each in mine.classes if each != here]
    for there in targets:
        yield _exchange(plan, mine.pupils, there, (), None)
        if here is not None:
            others = dict.fromkeys(bundles[pupil] for pupil in plan.members[there])
            free = [each.pupils for each in others if here in each.classes and each != mine]
            free.sort(key=lambda pupils: _unlikeness(problem, plan, mine.pupils, pupils, here))
            for pupils in free[: max(2, _SWAPS // len(targets))]:
                yield _exchange(plan, mine.pupils, there, pupils, here)


def _exchange(
    plan: Placement, going: Sequence[str], there: str, coming: Sequence[str], here: str | None
) -> Move:
    added = {(pupil, there) for pupil in going} | {(pupil, here) for pupil in coming}
    moving = {*going, *coming}
    return Move.between(frozenset(row for row in plan.rows if row[0] in moving), frozenset(added))


def _unlikeness(
    problem: Problem, plan: Placement, mine: Sequence[str], theirs: Sequence[str], here: str
) -> tuple[int, int]:
    """Ranks partners for a swap: by the difference in number first, then by traits and friends."""
    first, second = problem.pupils[mine[0]], problem.pupils[theirs[0]]
    differing = sum(first.entries[column] != second.entries[column] for column in problem.goals.balance)
    parted = bool(second.friends) and all(plan.class_of.get(friend) != here for friend in second.friends)
    return abs(len(mine) - len(theirs)), differing + 2 * parted


def explain(problem: Problem, plan: Placement, subject: Ref) -> Iterator[Text]:
    """Says why a pupil is where they are. It names no other pupil, since a family may read it."""
    if subject.table != "students" or subject.id not in problem.pupils:
        return
    pupil, here = problem.pupils[subject.id], plan.class_of.get(subject.id)
    if here is None:
        yield _("{pupil} has no class in this plan.", pupil=subject)
        return
    yield _("{pupil} is in {place}.", pupil=subject, place=class_ref(here))
    yield from _ties(problem, plan, subject)
    with_them = sum(plan.together(pupil.id, friend) for friend in pupil.friends)
    if with_them:
        yield ngettext(
            "{count} of the friends named is in the same class.",
            "{count} of the friends named are in the same class.",
            with_them,
        )
    elif pupil.friends:
        yield _("None of the friends named is in the same class.")
        yield from _why_no_friend(problem, plan, subject)
    if problem.goals.balance or problem.goals.mean:
        columns = (*problem.goals.balance, *problem.goals.mean)
        yield _("The plan aims at classes that are alike in size and in {columns}.", columns=columns)


def _ties(problem: Problem, plan: Placement, subject: Ref) -> Iterator[Text]:
    pupil, here = subject.id, plan.class_of[subject.id]
    if (pupil, here) in problem.pins:
        yield _("The school fixed this place.")
    if problem.previous is not None and pupil in problem.previous:
        before = class_ref(problem.previous[pupil])
        same = before.id == here
        yield (
            _("That is as in the earlier plan.") if same else _("The earlier plan had {place}.", place=before)
        )
    taking = [each for each in problem.classes if problem.takes(each, pupil)]
    left = [each for each in taking if problem.is_eligible(pupil, each)]
    if taking == [here]:
        yield _("It is the only class for this grade and section.")
    elif left and left != taking:
        yield _("The school’s rules allow only {places}.", places=class_refs(left))
    if any(pupil in pair for pair in problem.pairs("together")):
        yield _("The school asked that {pupil} be with another pupil.", pupil=subject)
    if any(pupil in pair for pair in problem.pairs("apart")):
        yield _("The school asked that {pupil} be apart from another pupil.", pupil=subject)


def _why_no_friend(problem: Problem, plan: Placement, subject: Ref) -> Iterator[Text]:
    """Tries the move to each friend's class and every swap with it, and says what the best one would do."""
    if subject.id not in problem.cohort_of:
        return
    part = problem.only(problem.cohort_of[subject.id]) if problem.suits_heuristics else problem
    rows, order = frozenset(row for row in plan.rows if row[0] in part.pupils), levels(problem)
    bundles = bundle_by_pupil(problem)
    mine, here, now = bundles[subject.id], plan.class_of[subject.id], score(part, order, rows)
    friends = problem.pupils[subject.id].friends
    wanted = {plan.class_of.get(friend) for friend in friends}
    targets = [each for each in mine.classes if each in wanted]
    if wanted == {None}:
        yield _("None of them has a class in this plan.")
    elif not targets:
        yield _(
            "Grade, section or the school’s rules keep {pupil} out of the friends’ classes.", pupil=subject
        )
    for there in targets:
        staying = {friend for friend in friends if plan.class_of.get(friend) == there}
        others = dict.fromkeys(bundles[pupil] for pupil in plan.members[there])
        partners = [each.pupils for each in others if here in each.classes and staying - set(each.pupils)]
        tried = (_exchange(plan, mine.pupils, there, pupils, here) for pupils in [(), *partners])
        best = min((score(part, order, move.apply(rows)) for move in tried), key=lambda e: _rank(now, e))
        verdict = _verdict(problem, now, best)
        yield dataclasses.replace(verdict, values={**verdict.values, "place": class_ref(there)})


def _newly_broken(now: Evaluation, after: Evaluation) -> list[str]:
    return list(dict.fromkeys(rule for rule, _finding in Effect(Move(), now, after).breaks))


def _rank(now: Evaluation, after: Evaluation) -> tuple[int, tuple[float, ...]]:
    return len(_newly_broken(now, after)), after.loss


def _verdict(problem: Problem, now: Evaluation, best: Evaluation) -> Text:
    if broken := _newly_broken(now, best):
        label = next(rule.label for rule in problem.rules if rule.key == broken[0])
        general = _("Even the best swap into {place} would break the rule “{rule}”.", rule=label)
        return next((words for key, words in _BREAKS.items() if key in broken), general)
    if best.loss <= now.loss:
        return _HARMLESS
    pairs = zip(now.levels, now.loss, best.loss, strict=True)
    return _WORSENS[next(key for key, before, after in pairs if after != before)]
