"""Shortcuts for tests that need a round with something in it."""

import html
import re
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from apps.jobs.models import Job
from apps.jobs.services import sweep_jobs
from apps.jobs.tasks import work_through
from apps.rounds.kinds import kind_named
from apps.rounds.lines import rows_of_plan
from apps.rounds.models import Plan
from apps.rounds.plans.services import score_plan
from apps.rounds.publishing.services import approve, publish
from apps.rounds.runs.services import start_run
from apps.rounds.services import create_round
from apps.rounds.store import Store
from apps.rounds.tables.services import fill
from apps.sheets.dataset import File
from apps.sheets.reading import read
from apps.sheets.values.cells import Reference


def round_with(organisation, kind, **tables):
    """A round with these tables, each given as the text of a CSV file."""
    round = create_round(organisation=organisation, kind=kind, name="Autumn")
    if tables:
        files = [File(f"{name}.csv", text.encode()) for name, text in tables.items()]
        fill(round=round, dataset=read(kind_named(kind).planner.schema, files, last_numbers={}))
    return round


def sample_round(organisation, kind, size=12):
    round = round_with(organisation, kind)
    fill(round=round, dataset=kind_named(kind).planner.sample(size, seed=1))
    return round


def solved(round, time_limit=5, **options):
    """Carries out a real run, in its own process, and gives its plan."""
    run = start_run(round=round, by=None, time_limit=time_limit, **options)
    work_through("runs")
    return Plan.objects.get(run=run, variant="")


def planned(round, rows, name=""):
    """A plan made by hand, from rows with the ids of the round's files."""
    return score_plan(round=round, rows=frozenset(rows), name=name, by=None)


def key_of(round, table, id):
    """A row's permanent key, by which forms and plans name it."""
    return str(Store(round).query(table).get(code=id).key)


def rows_in(plan):
    """A plan's rows, with the ids of the round's files."""
    return set(rows_of_plan(plan, Store(plan.round, "code")))


def make_public(plan, by):
    approve(plan=plan, version=plan.version, by=by)
    return publish(plan=plan, version=plan.version, by=by)


def deliver_all():
    """Does the mail worker's job."""
    work_through("mail")


def sweep_after(seconds=60):
    """Sweeps as if so much time had passed without a sign of life from any worker."""
    passed = timedelta(seconds=seconds)
    Job.objects.update(heard_at=F("heard_at") - passed, due_at=F("due_at") - passed)
    sweep_jobs()


def link_in(message):
    return re.search(r"/invitations/\S+", message.body)[0]


def uploads(**tables):
    return {"uploads": [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in tables.items()]}


def words_on(response):
    """A page's text, as its reader sees it."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.content.decode())).split())


def hand_made_plan(round, name="", subjects=3):
    """A plan of any kind without a solver: the first subjects, each in the first place. It breaks rules."""
    store = Store(round, "code")
    first, *others = store.kind.planner.plan_table.columns
    place = [
        next(iter(store.pks_of(column.cell.table))) if isinstance(column.cell, Reference) else 1
        for column in others
    ]
    if round.kind == "teaching":
        workload = store.dataset["workload"][0]
        place[:2] = workload["course"], workload["type"]
    return planned(round, [(id, *place) for id in list(store.pks_of(first.cell.table))[:subjects]], name)


def run_at_random(machine, *, long):
    """Runs a state machine, with the same steps each time."""
    how = settings(
        max_examples=40 if long else 3,
        stateful_step_count=40 if long else 12,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],  # shrinking would take many minutes
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=how)
