from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class RoundsConfig(AppConfig):
    name = "apps.rounds"

    def ready(self) -> None:
        from apps.rounds.checks import check_tables

        checks.register(check_tables, checks.Tags.models)
        post_migrate.connect(_check_stored_access, sender=self)


def _check_stored_access(**_signal: Any) -> None:
    """Only a kind's own code knows who has which address, so this follows the migrations and is not one."""
    from apps.rounds.people.services import end_outdated_access

    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        end_outdated_access()
