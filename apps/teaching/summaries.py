"""What professors and the department have said, as the pages show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from apps.engine.report.blocks import Tone
from apps.rounds.models import Round
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import qualifications, selectors
from apps.teaching.models import Claim, ClaimedDuty, Directive, Preference, Professor, Source
from apps.teaching.ratings import Target, signed
from apps.teaching.selectors import Commitment
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.tables import PROFESSORS
from apps.text import Ref, Sayable, Text, _, ngettext
from apps.ui.listings import order


@dataclass(frozen=True)
class DepartmentEntries:
    """What the department has entered about one professor."""

    professor: Professor
    entries: Sequence[tuple[Text, Tone]]


@dataclass(frozen=True)
class Compared:
    label: Sayable
    counted: Sayable
    claimed: Sayable

    @property
    def differs(self) -> bool:
        return self.counted != self.claimed


def department_says(round: Round) -> list[DepartmentEntries]:
    rules = Directive.objects.filter(round=round).select_related("course").order_by("pk")
    ratings = Preference.objects.filter(round=round, source=Source.DEPARTMENT).select_related("course")
    rules_of = grouped(rules, lambda row: row.professor_id)
    ratings_of = grouped(ratings.order_by("pk"), lambda row: row.professor_id)
    return [
        DepartmentEntries(each, [*map(_rule, rules_of[each.pk]), *map(_rating, ratings_of[each.pk])])
        for each in sorted(Professor.objects.filter(round=round), key=lambda each: order(str(each), None))
    ]


def comparison(claim: Claim) -> list[Compared]:
    """What counts now, line by line beside what the professor states."""
    return [*_compared(claim), *asked_areas(claim)]


def asked_areas(claim: Claim) -> list[Compared]:
    """Where the claim would change what its professor can teach."""
    now, new = qualifications.counted(claim.professor), qualifications.claimed(claim)
    for each in (now, new):
        each[qualifications.COURSES] = tuple(Ref("courses", key) for key in each[qualifications.COURSES])
    lines = (Compared(PROFESSORS.column(name).label, now[name] or None, new[name] or None) for name in now)
    return [line for line in lines if line.differs]


def is_overtaken(claim: Claim) -> bool:
    """Whether it was confirmed, and yet something else counts now than what it states."""
    if claim.status != Claim.Status.CONFIRMED:
        return False
    duties = dict(ClaimedDuty.objects.filter(claim=claim).values_list("description", "credits"))
    now = selectors.counted(claim.professor)
    credits = now.expected_credits if claim.professor.expected_credits is None else claim.expected_credits
    return Commitment(credits, duties, frozenset(claim.away)) != now or bool(asked_areas(claim))


def notes(round: Round) -> dict[str, str]:
    """What professors have written for the department, by their permanent keys."""
    written = Claim.objects.filter(round=round).exclude(note="").values_list("professor__key", "note")
    return {str(key): note for key, note in written}


def _compared(claim: Claim) -> Iterator[Compared]:
    now, new = selectors.counted(claim.professor), selectors.once_confirmed(claim)
    yield Compared(_("Expected credits"), now.expected_credits, new.expected_credits)
    for duty in {**now.duties, **new.duties}:
        label = _("Duty: {description}", description=duty) if duty else _("Duty")
        yield Compared(label, now.duties.get(duty), new.duties.get(duty))
    yield Compared(_("Credits to teach"), *(selectors.to_teach(claim.professor, each) for each in (now, new)))
    if now.away or new.away:
        before, after = (tuple(sorted(each.away, key=in_natural_order)) or None for each in (now, new))
        yield Compared(_("Away in semesters"), before, after)


def _rule(row: Directive) -> tuple[Text, Tone]:
    what = Target(course=str(row.course.key), type=row.type).label
    if row.rule == "forbid":
        return _("Must not teach {what}", what=what), "bad"
    if row.sections == 1:
        return _("Must teach {what}", what=what), ""
    return ngettext(
        "Must teach {count} section of {what}",
        "Must teach {count} sections of {what}",
        row.sections,
        what=what,
    ), ""


def _rating(row: Preference) -> tuple[Text, Tone]:
    target = Target(row.semester, row.campus, str(row.course.key) if row.course else "", row.type)
    return _("{what}: {rating}", what=target.label, rating=signed(row.rate)), "quiet"
