"""Makes SQLite's writers take turns.

A writer that finds the database locked sleeps and looks again, ever more rarely, so a busy process
can keep another out for seconds. Here a writer holds a turnstile while it waits, and whoever has
just written cannot start again until the waiter is through.
"""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

try:
    from fcntl import LOCK_EX, flock
except ImportError:
    flock = None  # type: ignore[assignment]

TAKES_THE_LOCK = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")

# Windows has no file lock that queues, but it also has only one web process.
_threads_turnstile = threading.Lock()


def install(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite" and take_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, take_turn)


def take_turn(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    database = context["connection"]
    if database.connection.in_transaction or not sql.startswith(TAKES_THE_LOCK):
        return execute(sql, params, many, context)
    if flock is None:
        with _threads_turnstile:
            return execute(sql, params, many, context)
    # The folder, because closing any handle on the file itself would drop SQLite's own locks.
    turnstile = os.open(Path(database.settings_dict["NAME"]).parent, os.O_RDONLY)
    try:
        flock(turnstile, LOCK_EX)
        return execute(sql, params, many, context)
    finally:
        os.close(turnstile)
