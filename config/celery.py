"""The Celery application. Runs, mail and imports have queues of their own, so that none waits for another."""

from typing import Any

from celery import Celery, signals

from config.management import set_up_process

set_up_process()

app = Celery("placet")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the current app is per thread, and other threads would send their tasks nowhere


@signals.setup_logging.connect
def keep_our_logging(**_signal: Any) -> None:
    """Celery leaves the log alone if anything listens to this signal."""
