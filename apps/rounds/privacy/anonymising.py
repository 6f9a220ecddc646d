"""Leaves of a round only what is about nobody.

Rows without their names would not be anonymous: a date of birth, or a year's courses, tell who it is. So
all that belongs to the round is deleted, except what its kind declares `impersonal`. A model that is added
later is covered by being there.
"""

from __future__ import annotations

from django.apps import apps
from django.utils import timezone

from apps.accounts.models import User
from apps.engine.report.blocks import Figure
from apps.engine.stored import figures_from_json, figures_to_json
from apps.rounds.kinds import kind_of
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import Booking, LogEntry, OfRound, Phase, Plan, Publication, Round
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.privacy.traces import blank_log, dismiss_idle, forgetting_people
from apps.rounds.selectors import row_counts
from apps.rounds.store import Store
from apps.text import _, refs


def anonymise(*, round: Round, by: User | None) -> None:
    kind = kind_of(round)
    with locked(round, even_archived=True):
        if round.anonymised_at:
            return
        with changing(round, even_archived=True):
            round.summary = figures_to_json(_summary(round))
            with forgetting_people(round):
                _delete_personal(round)
        round.settings = {
            name: text for name, text in round.settings.items() if name not in kind.hidden_settings
        }
        round.phase, round.anonymised_at = Phase.ARCHIVED, timezone.now()
        round.save()
        for publication in Publication.objects.filter(round=round):
            _freeze_again(publication, round)
        blank_log(LogEntry.objects.filter(round=round), sparing=kind.impersonal)
        log(round, by, _("Anonymised the round."))
        dismiss_idle(round.organisation)


def _summary(round: Round) -> list[Figure]:
    """How many took part, and how good the published plan was."""
    kind, counts = kind_of(round), row_counts(round)
    people = [table for table in kind.planner.schema.tables if table.name not in kind.impersonal]
    figures = [Figure(table.label, counts[table.name]) for table in people if table.has_ids]
    for plan in Plan.objects.filter(round=round, status=Plan.Status.PUBLISHED):
        published = figures_from_json(plan.figures)
        figures += [each for each in published if not any(refs((each.label, each.value, each.note)))]
    return figures


def _delete_personal(round: Round) -> None:
    kind = kind_of(round)
    kept: set[type[OfRound]] = {LogEntry, *(kind.models[name] for name in kind.impersonal)}
    publications, plans = Publication.objects.filter(round=round), Plan.objects.filter(round=round)
    if kind.subjects in kind.impersonal:  # a plan that places no people can stay
        kept |= {Plan, Publication, Booking}
        plans.exclude(pk__in=publications.values("plan")).delete()
    else:
        publications.delete()
    for model in apps.get_models():
        if issubclass(model, OfRound) and model not in kept:
            model.objects.filter(round=round).delete()


def _freeze_again(publication: Publication, round: Round) -> None:
    """With the tables that are left."""
    plan = publication.plan
    opened = OpenPlan(plan, Store(round))
    plan.name = str(_("Version {number}", number=publication.number))
    plan.comment, plan.variant, plan.notes, plan.standings, plan.figures = "", "", {}, [], []
    plan.revision, plan.fingerprint = round.revision, opened.fingerprint
    plan.save()
    publication.snapshot = opened.frozen()
    publication.save()
