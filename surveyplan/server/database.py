"""Bringing the database up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.apps import apps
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
            if connection.vendor == "sqlite" and not connection.introspection.table_names():
                _create_tables()
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _create_tables() -> None:
    """Make a new database as the migrations would leave it.

    SQLite copies a table for most changes, so going through them all takes several seconds.
    """
    executor = MigrationExecutor(connection)
    with connection.schema_editor() as editor:
        editor.create_model(executor.recorder.Migration)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in executor.loader.disk_migrations:
            executor.recorder.record_applied(app, name)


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
        # An empty database is a lock that works on every system, and ends with its process.
        with closing(sqlite3.connect(settings.HOME / "migrate.lock", timeout=3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
