"""Each instance of a hard rule as a conflict names it, with the way to relax it."""

from __future__ import annotations

from apps.classes.solver.inputs.problem import Demand, Limit, Problem
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.engine.conflicts import EditRow, EditSetting, Remedy, Requirement, Unpin
from apps.text import _, ngettext


def demanded(demand: Demand) -> Requirement:
    drop = EditRow("rules", (demand.rule, demand.pupil, demand.other))
    return Requirement(
        demand.rule if demand.other else "allowed_classes",
        _("A rule keeps {clause}.", clause=demand.clause),
        (Remedy(_("Drop the rule “{clause}”.", clause=demand.clause), (drop,)),),
    )


def pinned(pupil: str, place: str) -> Requirement:
    return Requirement(
        "pins",
        _("{pupil} is pinned to {place}.", pupil=pupil_ref(pupil), place=class_ref(place)),
        (Remedy(_("Unpin {pupil}.", pupil=pupil_ref(pupil)), (Unpin((pupil, place)),)),),
    )


def even_sizes(problem: Problem) -> Requirement:
    message = _("Class sizes may differ by at most {slack}.", slack=problem.settings.size_slack)
    return Requirement("even_sizes", message)


def capped(cap: Limit) -> Requirement:
    message = ngettext(
        "A class takes at most {count} pupil with “{trait}”.",
        "A class takes at most {count} pupils with “{trait}”.",
        cap.most,
        trait=cap.trait.label,
    )
    return Requirement("caps", message)


def more_seats(problem: Problem, classes: tuple[str, ...], size: int) -> Remedy:
    """Raises to `size` whichever limits keep these classes below it."""
    small = [each for each in classes if problem.classes[each].seats < size]
    edits: list[EditRow | EditSetting] = [EditRow("classes", (each,), {"max_size": size}) for each in small]
    if problem.settings.max_size is not None and problem.settings.max_size < size:
        edits.append(EditSetting("max_size", size))
    return Remedy(
        ngettext("Allow classes of {count} pupil.", "Allow classes of {count} pupils.", size), tuple(edits)
    )


def more_slack(slack: int) -> Remedy:
    return Remedy(_("Let class sizes differ by {slack}.", slack=slack), (EditSetting("size_slack", slack),))


def higher_cap(cap: Limit, most: int) -> Remedy:
    return Remedy(
        ngettext(
            "Allow {count} pupil with “{trait}” in a class.",
            "Allow {count} pupils with “{trait}” in a class.",
            most,
            trait=cap.trait.label,
        ),
        (EditRow("caps", cap.key, {"max_per_class": most}),),
    )
