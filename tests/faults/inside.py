"""What a test sets up and looks at within an installation. These run in a process with its settings."""

from datetime import timedelta

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.test import Client
from django.utils import timezone
from django_scopes import scopes_disabled

import benchmarks.parents
from apps.accounts.models import Mail, User
from apps.accounts.services import found_organisation
from apps.jobs.models import Job
from apps.jobs.queues import TASK
from apps.rounds.models import Plan, Round
from apps.rounds.plans.selectors import open_plan
from config.celery import app
from tests.support import round_with, sample_round


def call(name, *arguments, **options):
    try:
        with scopes_disabled():
            return globals()[name](*arguments, **options)
    finally:
        connection.close()


def found(name, kind, size):
    """An organisation with one round. Gives its address, and the cookies of its owner."""
    owner = User.objects.create_user(f"{name.lower()}@example.org")
    organisation = found_organisation(name=name, owner=owner)
    round = sample_round(organisation, kind, size) if size else round_with(organisation, kind)
    return round.get_absolute_url(), cookies_of(owner)


def cookies_of(user):
    client = Client()
    client.force_login(user)
    return {settings.SESSION_COOKIE_NAME: client.cookies[settings.SESSION_COOKIE_NAME].value}


def parents(count, days):
    return benchmarks.parents.invite(Round.objects.get(), count, days)


def lost_writes(parents):
    return benchmarks.parents.lost_writes(parents)


def rows(model, *fields, **where):
    return list(apps.get_model(model).objects.filter(**where).order_by("pk").values(*fields))


def mails(**where):
    return list(Mail.objects.filter(**where).values_list("membership__user__email", flat=True))


def valid_plans(run_id):
    """For each plan of a run, whether it keeps every rule."""
    return [open_plan(plan.round, plan.pk).evaluation.valid for plan in Plan.objects.filter(run=run_id)]


def wake(queue):
    app.send_task(TASK, [queue], queue=queue)


def skip_the_pause_of_mail():
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(type="mail").update(due_at=long_ago, heard_at=long_ago)
