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
        post_migrate.connect(_settle_stored_rounds, sender=self)


def _settle_stored_rounds(**_signal: Any) -> None:
    from apps.rounds.upgrading import settle_stored_rounds

    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        settle_stored_rounds()
