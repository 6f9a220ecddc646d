"""Does the work that waits in a restored sample, and prints what came of it. It runs in its own process."""

import contextlib
import io
import json

from config.management import start_django


def work():
    from django_scopes import scopes_disabled

    from apps.accounts.models import Mail
    from apps.classes.models import Scenario
    from apps.jobs.models import Job
    from apps.jobs.queues import QUEUES
    from apps.jobs.tasks import work_through
    from apps.rounds.models import Import, Plan, Run

    attempts = list(Job.objects.filter(type="mail").order_by("pk").values_list("attempts", flat=True))
    with contextlib.redirect_stdout(io.StringIO()):  # mail is printed
        for queue in QUEUES:
            work_through(queue)
    with scopes_disabled():
        states = {
            model.__name__: list(model.objects.order_by("pk").values_list("state", flat=True))
            for model in (Run, Import, Scenario)
        }
        printed = sorted(Mail.objects.exclude(printed_at=None).values_list("subject", flat=True))
        return states | {"plans": Plan.objects.count(), "printed": printed, "attempts": attempts}


if __name__ == "__main__":
    start_django()
    print(json.dumps(work()))
