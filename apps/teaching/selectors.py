from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from apps.rounds.models import Round
from apps.rounds.selectors import settings_of
from apps.sheets.values.numerals import plain
from apps.sheets.values.spelling import in_natural_order
from apps.teaching.models import Claim, ClaimedDuty, Course, Duty, Leave, Professor, Rank
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact


@dataclass(frozen=True)
class Commitment:
    """How much a professor is there to teach: as it counts, or as they state it."""

    expected_credits: Decimal
    duties: Mapping[str, Decimal]
    """Their credits, by description."""
    away: frozenset[str] = frozenset()
    note: str = ""

    def to_json(self) -> list[Any]:
        return [
            str(self.expected_credits),
            {name: str(n) for name, n in self.duties.items()},
            sorted(self.away),
        ]

    @classmethod
    def from_json(cls, stored: list[Any]) -> Commitment:
        credits, duties, away = stored
        return cls(Decimal(credits), {name: Decimal(n) for name, n in duties.items()}, frozenset(away))


def professor_in(round: Round, subject: str) -> Professor:
    try:
        key = UUID(subject)
    except ValueError:
        raise Http404 from None
    return get_object_or_404(Professor.objects.select_related("round"), round=round, key=key)


def words_in(round: Round, field: str) -> list[str]:
    """The areas or semesters that the round's courses have."""
    words = Course.objects.filter(round=round).values_list(field, flat=True).distinct()
    return sorted(filter(None, words), key=in_natural_order)


def claim_of(professor: Professor) -> Claim | None:
    return Claim.objects.filter(professor=professor).first()


def waiting_claims(round: Round) -> QuerySet[Claim]:
    claims = Claim.objects.filter(round=round, status=Claim.Status.WAITING)
    return claims.select_related("professor").order_by("professor__name", "pk")


def expected_credits(professor: Professor, changes: Mapping[str, Any] | None = None) -> Decimal:
    """Their own or else their rank's, as they would be after these changes to their row."""
    ranks = Rank.objects.filter(round=professor.round_id).values()
    return plain(derived.expected_credits({**vars(professor), **(changes or {})}, ranks) or Decimal(0))


def counted(professor: Professor) -> Commitment:
    """What plans are made with."""
    duties = _credits_by_duty(Duty.objects.filter(professor=professor))
    return Commitment(expected_credits(professor), duties, frozenset(professor.away))


def to_teach(professor: Professor, commitment: Commitment) -> Exact:
    """What their duties, their leave and their balance leave of these expected credits."""
    return derived.Obligation.of(
        vars(professor) | {"expected_credits": commitment.expected_credits},
        settings_of(professor.round),
        duties=[{"credits": credits} for credits in commitment.duties.values()],
        ranks=(),
        leave=Leave.objects.filter(professor=professor).values(),
        semesters=words_in(professor.round, "semester"),
    ).to_teach


def claimed(claim: Claim) -> Commitment:
    """What would count once confirmed: the professor's changes, beside what staff have entered since."""
    now, asked = counted(claim.professor), _credits_by_duty(ClaimedDuty.objects.filter(claim=claim))
    then = Commitment.from_json(claim.counted) if claim.counted else now
    credits = (
        now.expected_credits if claim.expected_credits == then.expected_credits else claim.expected_credits
    )
    changed = {
        name: asked.get(name) for name in (*asked, *then.duties) if asked.get(name) != then.duties.get(name)
    }
    duties = {name: value for name, value in {**now.duties, **changed}.items() if value is not None}
    away = (now.away - then.away.difference(claim.away)) | (set(claim.away) - then.away)
    return Commitment(plain(credits), duties, away, claim.note)


def once_confirmed(claim: Claim) -> Commitment:
    """What is `claimed`, with the credits of a new rank unless it states credits too."""
    new = claimed(claim)
    if new.expected_credits != expected_credits(claim.professor):
        return new
    return replace(new, expected_credits=expected_credits(claim.professor, claim.qualifications))


def stated(professor: Professor) -> Commitment:
    """What their form holds: a claim that still waits, or else what counts."""
    claim = claim_of(professor)
    if claim and claim.status == Claim.Status.WAITING:
        return claimed(claim)
    return replace(counted(professor), note=claim.note if claim else "")


def _credits_by_duty(duties: QuerySet[Duty] | QuerySet[ClaimedDuty]) -> dict[str, Decimal]:
    return {duty.description: plain(duty.credits) for duty in duties.order_by("pk")}
