"""For the review desk: what could change for one child or occurrence, and why things are as they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from apps.engine.plans import Move, PlanRow, Rows
from apps.engine.units import total
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.inputs.problem import Child, Occurrence, Problem
from apps.holiday.solver.rules.bundles import Bundle, bundle_of, bundles_of, rows_of
from apps.holiday.solver.rules.plan import Plan
from apps.text import Ref, Sayable, Text, _, ngettext, refs

MOST_WISHES = 12
"""Each move is priced by a full evaluation, so only the most promising wishes give one."""


def explain(problem: Problem, plan: Plan, subject: Ref) -> Iterator[Text]:
    if subject.table == "children" and (child := problem.children.get(subject.id)):
        yield from _explain_child(problem, plan, child)
    elif subject.table == "occurrences" and (occurrence := problem.occurrences.get(subject.id)):
        yield _explain_occurrence(problem, plan, occurrence)


def wishes_in_order(child: Child) -> list[Occurrence]:
    return sorted(child.wishes, key=lambda each: (each.day, child.wishes[each].rank, each.begin))


def _explain_child(problem: Problem, plan: Plan, child: Child) -> Iterator[Text]:
    if not child.wishes:
        yield _("{child} made no wishes.", child=child.ref)
    for occurrence in wishes_in_order(child):
        wish: dict[str, Sayable] = {"occurrence": occurrence.ref, "rank": child.wishes[occurrence].rank}
        if plan.has(child, occurrence):
            yield _("Choice {rank}, {occurrence}: granted.", **wish)
            continue
        reason = reasons.unmet(problem, plan, child, occurrence).message
        if occurrence.ref in refs(reason):
            yield _("Choice {rank} is not granted. {reason}", reason=reason, rank=wish["rank"])
        else:
            yield _("Choice {rank}, {occurrence}: not granted. {reason}", reason=reason, **wish)
    for occurrence in plan.timetable(child):
        if occurrence not in child.wishes:
            yield _("{occurrence} was given without a wish.", occurrence=occurrence.ref)


def _explain_occurrence(problem: Problem, plan: Plan, occurrence: Occurrence) -> Text:
    if occurrence.cancelled:
        return _("{occurrence} is cancelled.", occurrence=occurrence.ref)
    facts: dict[str, Sayable] = {
        "occurrence": occurrence.ref,
        "demand": reasons.demand_of(problem, problem.chain_of[occurrence], plan),
    }
    if not plan.taken(occurrence):
        return _(
            "{occurrence} does not run. Children needed: {fewest}. Wishes: {demand}.",
            fewest=max(1, occurrence.activity.min_children),
            **facts,
        )
    return ngettext(
        "{occurrence} runs with {count} child. Seats: {seats}. Wishes: {demand}.",
        "{occurrence} runs with {count} children. Seats: {seats}. Wishes: {demand}.",
        plan.taken(occurrence),
        seats=occurrence.activity.max_children,
        **facts,
    )


def moves(problem: Problem, plan: Plan, subject: Ref) -> Iterator[Move]:
    """Grants of unmet wishes, with what must give way for them, and the removal of what is there."""
    if subject.table == "children" and (child := problem.children.get(subject.id)):
        wished = bundles_of(problem, child)
        given = [bundle_of(problem, child, occurrence) for occurrence in plan.timetable(child)]
        removals = [[bundle] for bundle in dict.fromkeys(given)]
    elif subject.table == "occurrences" and (occurrence := problem.occurrences.get(subject.id)):
        wishers = [child for child in problem.children.values() if occurrence in child.wishes]
        wished = list(dict.fromkeys(bundle_of(problem, child, occurrence) for child in wishers))
        removals = [[bundle_of(problem, child, occurrence) for child in plan.groups.get(occurrence, ())]]
    else:
        return
    unmet = [each for each in wished if reasons.is_eligible(problem, each) and not each.rows <= plan.rows]
    unmet.sort(key=lambda bundle: _points(problem, _displaced(problem, plan, bundle)) - bundle.points)
    for bundle in unmet[:MOST_WISHES]:
        yield _grant(problem, plan, bundle)
    for bundles in removals:
        yield Move(removed=rows_of(bundles) & plan.rows)


def _grant(problem: Problem, plan: Plan, bundle: Bundle) -> Move:
    """Makes the move that gives a bundle.

    Where seats are short, those who lose least by it leave, and take their next best wish if it has room.
    """
    removed, added = _displaced(problem, plan, bundle), bundle.rows - plan.rows
    first = bundle.chain.occurrences[0]
    holders = {bundle_of(problem, child, first) for child in plan.groups.get(first, ())} - {bundle}
    seats = max(bundle.chain.seats, plan.taken(first))  # a group that is over its seats grows no further
    missing = sum(len(each.children) for each in (bundle, *holders)) - seats
    if missing <= 0:
        return Move(removed, added)
    exits = [_exit(problem, plan, holder, removed) for holder in holders if not holder.rows & problem.pins]
    exits.sort(
        key=lambda move: (_points(problem, move.removed) - _points(problem, move.added), min(move.removed))
    )
    for leaving in exits:
        if missing > 0:
            removed, added = removed | leaving.removed, added | leaving.added
            missing -= len({child for child, _occurrence in leaving.removed})
    return Move(removed, added)


def _exit(problem: Problem, plan: Plan, holder: Bundle, vacated: Rows) -> Move:
    """Makes the move by which a holder leaves, for their best wish that has room and displaces nothing."""
    removed = holder.rows & plan.rows
    freed = Counter(occurrence for _child, occurrence in vacated)

    def fits(bundle: Bundle) -> bool:
        first = bundle.chain.occurrences[0]
        taken = plan.taken(first) - freed[first.id] + len(bundle.children)
        return (
            bundle.chain.fewest <= taken <= bundle.chain.seats
            and reasons.is_eligible(problem, bundle)
            and not bundle.rows & plan.rows
            and not _displaced(problem, plan, bundle, without=removed)
        )

    options = [each for each in bundles_of(problem, holder.children[0]) if each.children == holder.children]
    best = max(filter(fits, options), key=lambda bundle: bundle.points, default=None)
    return Move(removed, best.rows if best else frozenset())


def _displaced(problem: Problem, plan: Plan, bundle: Bundle, *, without: Rows = frozenset()) -> Rows:
    """What the bundle's children must give up for it: what clashes, and then their least valued places."""
    removed: Rows = frozenset()
    for child in bundle.children:
        while True:
            gone = without | removed
            kept = [each for each in plan.timetable(child) if (child.id, each.id) not in gone]
            causes = [
                places for _why, places in reasons.in_the_way(problem, child, bundle.chain, kept) if places
            ]
            if not causes:
                break
            least = min(causes[0], key=lambda each: _points(problem, [(child.id, each.id)]))
            removed |= bundle_of(problem, child, least).rows
    return removed & plan.rows


def _points(problem: Problem, rows: Iterable[PlanRow]) -> int | Fraction:
    wishes = (
        problem.children[child].wishes.get(problem.occurrences[occurrence]) for child, occurrence in rows
    )
    return total(wish.points for wish in wishes if wish)
