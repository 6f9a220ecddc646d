from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Value

from apps.accounts.models import Membership
from apps.engine.planner import Inputs
from apps.rounds.kinds import kind_of
from apps.rounds.models import Role, Round
from apps.rounds.store import Ids, Store
from apps.sheets.schema import Table


def settings_of(round: Round, texts: Mapping[str, str] | None = None) -> Any:
    """The round's settings, or those of one of its plans or runs."""
    return kind_of(round).planner.settings.parse(round.settings if texts is None else texts)


def inputs_of(round: Round, *, ids: Ids = "key") -> Inputs:
    """The round's tables and settings as they are now."""
    return Inputs(Store(round, ids).dataset, settings_of(round))


def row_counts(round: Round) -> dict[str, int]:
    models = kind_of(round).models
    first, *others = (
        model.objects.filter(round=round)
        .values("round")
        .annotate(rows=Count("pk"))
        .values_list(Value(name), "rows")
        for name, model in models.items()
    )
    return dict.fromkeys(models, 0) | dict(first.union(*others, all=True))


def missing_tables(round: Round, counts: Mapping[str, int]) -> list[Table]:
    return [
        table for table in kind_of(round).planner.schema.tables if table.required and not counts[table.name]
    ]


def rounds_for(membership: Membership) -> QuerySet[Round]:
    rounds = Round.objects.filter(organisation=membership.organisation).order_by("-created_at")
    has_role = Exists(Role.objects.filter(round=OuterRef("pk"), membership=membership))
    return rounds.filter(Q() if membership.is_owner else has_role)


def staff_of(round: Round) -> QuerySet[Membership]:
    planners = Role.objects.filter(round=round, name=Role.Name.PLANNER).values("membership")
    return round.organisation.memberships.filter(Q(is_owner=True) | Q(pk__in=planners))
