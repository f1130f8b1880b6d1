"""How a worker shows that it is alive, and how others tell that it is not."""

import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import psutil
from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

BEAT_SECONDS = 0.5


@contextmanager
def heartbeat(beat: Callable[[], object]) -> Iterator[None]:
    """Call `beat` from another thread, again and again, while the block runs."""
    stop = threading.Event()

    def keep_beating() -> None:
        while not stop.wait(BEAT_SECONDS):
            try:
                beat()
            except Error:
                # The next beat connects afresh; the work itself may not need the database.
                connection.close()
        connection.close()

    thread = threading.Thread(target=keep_beating, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def silence_limit() -> datetime:
    """Work that was last seen before this moment is taken to be abandoned."""
    return timezone.now() - timedelta(seconds=settings.JOB_TIMEOUT)


def _machine() -> str:
    # Containers can share a host name and still number their processes apart.
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()}/{namespace.stat().st_ino if namespace.exists() else 0}"


def this_worker() -> str:
    return f"{_machine()}:{os.getpid()}"


def has_exited(worker: str) -> bool:
    """True only for a worker on this machine that is certainly gone: no need to wait for it."""
    machine, _, pid = worker.rpartition(":")
    if machine != _machine():
        return False
    try:
        return bool(psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)
