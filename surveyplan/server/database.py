"""Bringing the database up to date."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from solver.errors import InputError

MIGRATION_LOCK = 0x5375_7276


def migrate() -> None:
    """Apply the migrations that are missing. Safe when several processes start at once."""
    if is_behind():
        with _only_migrator():
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    unknown = set(loader.applied_migrations) - set(loader.disk_migrations)
    if any(app == "surveyplan" for app, _ in unknown):
        raise InputError("This data was written by a newer surveyplan. Upgrade to open it.")
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


@contextmanager
def _only_migrator() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])
    else:
        with (settings.HOME / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
