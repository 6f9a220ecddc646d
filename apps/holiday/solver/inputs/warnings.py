"""What looks like a mistake in the data, though it prevents no plan."""

from __future__ import annotations

from collections.abc import Iterator

from apps.engine.rules import Finding
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.inputs.problem import Child, Occurrence, Problem
from apps.text import Text, _, refs


def warnings(problem: Problem) -> Iterator[Finding]:
    for child in problem.children.values():
        if not child.wishes:
            yield Finding(_("{child} has no wishes, and so gets no place.", child=child.ref))
        for occurrence in child.wishes:
            if reason := reasons.never(problem, child, occurrence):
                yield Finding(_warning(child, occurrence, reason.message))


def _warning(child: Child, occurrence: Occurrence, reason: Text) -> Text:
    if {child.ref, occurrence.ref} <= set(refs(reason)):
        return _("A wish cannot be granted. {reason}", reason=reason)
    who = {"child": child.ref, "occurrence": occurrence.ref}
    return _("The wish of {child} for {occurrence} cannot be granted. {reason}", reason=reason, **who)
