"""`serve`: one supervisor, with gunicorn and the job workers as its children."""

import errno
import gc
import logging
import multiprocessing
import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import Error, connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from solver.errors import InputError
from surveyplan.jobs.running import recover
from surveyplan.jobs.worker import RECOVER_SECONDS, work
from surveyplan.server.logs import log_as_a_service

log = logging.getLogger("surveyplan.operations.server")

#: Over all web processes. Each has a database connection, and uploads on them share commits.
THREADS = 32
GRACE_SECONDS = 10
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def listen(host: str, port: int) -> socket.socket:
    """Open the port before anything is started, so that a failure is one plain message."""
    if not 0 <= port <= 65535:
        raise InputError("--port must be between 0 and 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reasons: dict[int | None, str] = {
            errno.EADDRINUSE: f"Port {port} is already in use. Choose another with --port.",
            errno.EACCES: f"You may not open port {port}. Choose one above 1023 with --port.",
        }
        raise InputError(
            reasons.get(error.errno, f"{host} is not an address of this machine.")
        ) from error


def as_url_host(address: str) -> str:
    return f"[{address}]" if ":" in address else address


def serve(listener: socket.socket, *, web: int, workers: int, started: Callable[[], None]) -> None:
    """Run until a signal says stop. A child that dies is replaced."""
    log_as_a_service()
    site = WebServer(listener, web)
    # What is loaded by now stays for good, so collections need not walk it again and again.
    gc.freeze()
    stopping = threading.Event()
    for number in STOP_SIGNALS:
        # Ignoring SIGHUP is how nohup keeps a server running after its terminal has closed.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: stopping.set())

    def run_jobs() -> None:
        listener.close()
        # Out of reach of Ctrl-C, to which Celery would reply by finishing its job first.
        os.setpgid(0, 0)
        work()

    # Gunicorn stops its own workers on SIGQUIT. A job is safe to kill: it is queued again.
    roles = [(site.run, signal.SIGQUIT)] + [(run_jobs, signal.SIGKILL)] * workers
    children = [_fork(*role) for role in roles]
    try:
        started()
        recovered_at = 0.0
        while not stopping.is_set():
            if wait([child.sentinel for child in children], timeout=0.2):
                stopping.wait(0.5)
            for place, child in enumerate(children):
                if not child.is_alive() and not stopping.is_set():
                    log.warning("process replaced", extra={"fields": {"exit": child.exitcode}})
                    children[place] = _fork(*roles[place])
            if time.monotonic() - recovered_at > RECOVER_SECONDS:
                recovered_at = time.monotonic()
                with suppress(Error):
                    recover()
                connections.close_all()
    finally:
        listener.close()
        children[0].terminate()
        for child in children[1:]:
            child.kill()
        for child in children:
            child.join()
        with suppress(Error):
            recover(crashed=False)
        connections.close_all()


def _fork(target: Callable[[], None], if_orphaned: signal.Signals) -> BaseProcess:
    supervisor = os.getpid()

    def watch_supervisor() -> None:
        while os.getppid() == supervisor:
            time.sleep(0.1)
        os.kill(os.getpid(), if_orphaned)

    def run() -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=watch_supervisor, daemon=True).start()
        target()

    # A database connection must not be carried across a fork.
    connections.close_all()
    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    return child


class SharedLogger(Logger):
    """Sends gunicorn's messages through our formatter, which keeps paths out of the log."""

    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.WARNING
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, listener: socket.socket, processes: int) -> None:
        # Loaded once, before any fork, so that every process starts ready to answer.
        self.site = get_wsgi_application()
        get_resolver().check()
        self.options = {
            "bind": f"fd://{listener.fileno()}",
            "workers": processes,
            "worker_class": "gthread",
            "threads": max(THREADS // processes, 4),
            "timeout": 120,
            "graceful_timeout": GRACE_SECONDS,
            "keepalive": 5,
            "logger_class": SharedLogger,
            "control_socket_disable": True,
            # Django alone decides, by SURVEYPLAN_HTTPS, whether to believe a proxy.
            "forwarded_allow_ips": "",
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Callable[..., Iterable[bytes]]:
        return self.answer

    def answer(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        # Under --host 0.0.0.0, only a connection tells which of our addresses phones use.
        address = as_url_host(environ["gunicorn.socket"].getsockname()[0])
        if address not in settings.ALLOWED_HOSTS:
            settings.ALLOWED_HOSTS.append(address)
        return self.site(environ, start_response)
