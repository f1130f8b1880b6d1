import os
import sqlite3
import threading

import pytest
from django.db.backends.sqlite3.base import DatabaseWrapper

from surveyplan.server import sqlite_writers
from tests.services import wait_for


@pytest.mark.parametrize("file_locks", [True, False])
def test_a_writer_that_has_just_committed_lets_a_waiting_one_go_first(
    db, tmp_path, settings, monkeypatch, file_locks
):
    if file_locks:
        fcntl = pytest.importorskip("fcntl")
    else:
        monkeypatch.setattr(sqlite_writers, "flock", None)
    path = tmp_path / "turns.sqlite3"

    def connect():
        options = {"NAME": str(path), "OPTIONS": {"timeout": 60}}
        return DatabaseWrapper(settings.DATABASES["default"] | options).cursor()

    def someone_waits():
        if not file_locks:
            return sqlite_writers._threads_turnstile.locked()
        folder = os.open(tmp_path, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        finally:
            os.close(folder)

    busy = connect()
    busy.execute("CREATE TABLE turns (who)")
    busy.execute("BEGIN IMMEDIATE")
    other = threading.Thread(target=lambda: connect().execute("INSERT INTO turns VALUES ('other')"))
    other.start()
    wait_for(someone_waits, "the other writer")
    busy.execute("COMMIT")
    busy.execute("INSERT INTO turns VALUES ('busy')")
    other.join()
    assert sqlite3.connect(path).execute("SELECT * FROM turns").fetchall() == [
        ("other",),
        ("busy",),
    ]
