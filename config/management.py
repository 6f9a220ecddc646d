"""Starts Django for a command."""

import gc
import os

GC_THRESHOLDS = 100_000, 10, 10
"""At Python's own, a page about a large round spends much of its time looking for garbage."""


def set_up_process() -> None:
    """Before Django is imported, since loading and migrating make many objects too."""
    gc.set_threshold(*GC_THRESHOLDS)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")


def start_django() -> None:
    set_up_process()

    import django

    import config.celery  # noqa: F401  (without it, tasks would go to Celery's default broker)

    django.setup()


def execute(arguments: list[str]) -> None:
    """Whoever runs commands runs the whole installation, so they see every organisation."""
    set_up_process()

    from django.core.management import execute_from_command_line
    from django_scopes import scopes_disabled

    with scopes_disabled():
        execute_from_command_line(arguments)
