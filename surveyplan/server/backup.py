"""A whole installation in one file that does not depend on the kind of database.

The file is a zip of `manifest.json` and one JSON Lines file a table. Tables are read and written
as the recorded migrations define them, not as today's models do, so an old backup is loaded as it
was and then migrated like any other old database.
"""

import base64
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from solver.errors import InputError
from solver.work import Progress, no_progress
from surveyplan import __version__
from surveyplan.server.database import is_behind, migrate

FORMAT = "surveyplan-backup"
VERSION = 1
APPS = ("auth", "surveyplan")
#: Files that await a confirmed preview, and the parts of running jobs that version 0.1 stored.
SCRATCH = {"surveyplan.jobpart", "surveyplan.jobinput", "surveyplan.upload"}
HEADLINES = {
    "surveyplan.study": ("study", "studies"),
    "surveyplan.person": ("person", "people"),
    "surveyplan.report": ("report", "reports"),
    "auth.user": ("account", "accounts"),
}
BATCH = 1000
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    TypeError,
    ValueError,
    ValidationError,
)

Migrations = list[tuple[str, str]]


def back_up(path: Path, progress: Progress = no_progress) -> dict[str, int]:
    """Write one moment of the database to `path`, holding up no writer. Returns rows by table."""
    is_behind()  # Refuses data from a newer version, whose tables we would not all know.
    applied = MigrationExecutor(connection).loader.applied_migrations
    migrations = sorted(key for key in applied if key[0] in APPS)
    if not any(app == "surveyplan" for app, _ in migrations):
        raise InputError("There is no data to back up here. Check SURVEYPLAN_HOME or DATABASE_URL.")
    tables = _tables(migrations)
    listing: dict[str, dict[str, Any]] = {}
    with whole_or_not_at_all(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as out:
        with _snapshot():
            for place, (name, model) in enumerate(tables.items()):
                progress(place / len(tables), f"Saving {model._meta.verbose_name_plural}")
                with out.open(f"{name}.jsonl", "w", force_zip64=True) as lines:
                    listing[name] = _write_table(model, lines)
        manifest = {
            "format": FORMAT,
            "version": VERSION,
            "written_by": __version__,
            "written_at": timezone.now().isoformat(),
            "migrations": migrations,
            "tables": listing,
        }
        out.writestr("manifest.json", json.dumps(manifest, indent=1))
    return {name: table["rows"] for name, table in listing.items()}


def restore(path: Path, progress: Progress = no_progress) -> dict[str, int]:
    """Load a backup into a database that holds no data yet: all of it, or none."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            migrations = _check(manifest)
            progress(0, "Preparing the database")
            _prepare(migrations)
            _load(archive, manifest["tables"], _tables(migrations), progress)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"{path.name} is damaged, or is not a surveyplan backup. Nothing was restored."
        ) from error
    except (DataError, IntegrityError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"The database refused the backup: {reason}. Nothing was restored."
        ) from error
    migrate()
    return {name: table["rows"] for name, table in manifest["tables"].items()}


def contents(rows: dict[str, int]) -> dict[str, int]:
    """The counts by which a person recognises their data."""
    return {many: rows[table] for table, (_, many) in HEADLINES.items()}


def in_words(counts: dict[str, Any]) -> str:
    return ", ".join(
        f"{counts[many]:,} {one if counts[many] == 1 else many}" for one, many in HEADLINES.values()
    )


def _tables(migrations: Migrations) -> dict[str, type[models.Model]]:
    """Accounts and all our own tables. Sessions and counts of failed logins are left behind."""
    state = MigrationExecutor(connection).loader.project_state(migrations)
    return {
        name: model
        for model in state.apps.get_models(include_auto_created=True)
        if (name := model._meta.label_lower) not in SCRATCH
        and (name == "auth.user" or name.startswith("surveyplan."))
    }


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
        else:
            # Not `atomic`, which takes the write lock and would stop uploads.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.rollback()


@contextmanager
def whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that has its name only once it is on the disk."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _write_table(model: type[models.Model], lines: IO[bytes]) -> dict[str, Any]:
    columns = [field.attname for field in model._meta.concrete_fields]
    # A row with a file or a network in it can be megabytes long.
    bulky = any(isinstance(field, models.BinaryField) for field in model._meta.concrete_fields)
    rows = model._base_manager.order_by("pk").values_list(*columns)
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    count = 0
    for row in rows.iterator(chunk_size=10 if bulky else BATCH):
        lines.write(f"{encode(row)}\n".encode())
        count += 1
    return {"columns": columns, "rows": count}


def _as_text(value: Any) -> str:
    """The form that the field's own `to_python` reads back exactly."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _check(manifest: dict[str, Any]) -> Migrations:
    if manifest["format"] != FORMAT:
        raise ValueError("another format")
    known = MigrationExecutor(connection).loader.disk_migrations
    if manifest["version"] > VERSION or any(tuple(m) not in known for m in manifest["migrations"]):
        raise InputError(
            f"This backup is from a newer surveyplan ({manifest['written_by']}). "
            "Upgrade to restore it."
        )
    return [(app, name) for app, name in manifest["migrations"]]


def _prepare(migrations: Migrations) -> None:
    """Leave the database empty, with its tables as they were when the backup was made."""
    is_behind()
    present = set(connection.introspection.table_names())
    for model in (apps.get_model("auth.User"), apps.get_model("surveyplan.Study")):
        if model._meta.db_table in present and model._base_manager.exists():
            raise InputError(
                "This database already holds accounts or studies, and restore never overwrites. "
                "Point SURVEYPLAN_HOME or DATABASE_URL at an empty one."
            )
    executor = MigrationExecutor(connection)
    if any(
        app in APPS and (app, name) not in migrations
        for app, name in executor.loader.applied_migrations
    ):
        # Empty, but ahead of the backup. Not every migration can be run backwards.
        ours = connection.introspection.django_table_names(only_existing=True, include_views=False)
        with connection.schema_editor() as editor:
            for table in [*ours, "django_migrations"]:
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
        executor = MigrationExecutor(connection)
    missing = [key for key in migrations if key not in executor.loader.applied_migrations]
    executor.migrate(missing)


@transaction.atomic
def _load(
    archive: zipfile.ZipFile,
    listing: dict[str, dict[str, Any]],
    tables: dict[str, type[models.Model]],
    progress: Progress,
) -> None:
    """Foreign keys are checked at the commit, so the order of tables and rows is free."""
    total, done = sum(table["rows"] for table in listing.values()), 0
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for name, model in tables.items():
            by_name = {field.attname: field for field in model._meta.concrete_fields}
            fields = [by_name[column] for column in listing[name]["columns"]]
            table = quote(model._meta.db_table)
            # Plain inserts, because saving a model would stamp today's date on it.
            insert = (
                f"INSERT INTO {table} ({', '.join(quote(str(f.column)) for f in fields)}) "
                f"VALUES ({', '.join(['%s'] * len(fields))})"
            )
            cursor.execute(f"DELETE FROM {table}")
            with archive.open(f"{name}.jsonl") as lines:
                while batch := list(islice(lines, BATCH)):
                    cursor.executemany(insert, _rows(fields, batch))
                    done += len(batch)
                    progress(done / max(total, 1), f"Restoring {model._meta.verbose_name_plural}")
        if done != total:
            raise ValueError("rows are missing")
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _rows(fields: list[Any], lines: list[bytes]) -> list[list[Any]]:
    database = transaction.get_connection()
    return [
        [
            # In a JSON column that cannot be empty, None is JSON's own null.
            None
            if value is None and field.null
            else field.get_db_prep_value(field.to_python(value), database)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    ]
