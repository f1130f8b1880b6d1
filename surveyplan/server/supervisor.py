"""`serve`: one supervisor, with the web processes and the job workers as its children."""

import json
import logging
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.db import Error, connections

from surveyplan.jobs.running import recover
from surveyplan.jobs.worker import RECOVER_SECONDS, stop_request
from surveyplan.processes import start_module
from surveyplan.server.logs import log_as_a_service
from surveyplan.server.web import GRACE_SECONDS, Listener, answering

log = logging.getLogger("surveyplan.operations.server")

#: Only Unix hands an open port to a child. Elsewhere the supervisor answers requests itself.
SHARES_PORTS = hasattr(os, "fork")


def serve(
    listeners: Sequence[Listener], *, web: int, workers: int, started: Callable[[], None]
) -> None:
    """Run until told to stop, as by Ctrl-C. A child that dies is replaced."""
    log_as_a_service()
    stopping = stop_request()
    roles = [partial(_start, "jobs")] * workers
    children: list[subprocess.Popen[bytes]] = []
    with ExitStack() as stack:
        stack.callback(_stop, children)
        if SHARES_PORTS:
            roles += [partial(_start, "web", listeners, processes=web)] * web
        else:
            stack.enter_context(answering(listeners, 1))
        children += (start() for start in roles)
        started()
        recovered_at = 0.0
        while not stopping.is_set():
            time.sleep(0.2)
            for place, child in enumerate(children):
                if child.poll() is not None and not stopping.is_set():
                    log.warning("process replaced", extra={"fields": {"exit": child.returncode}})
                    children[place] = roles[place]()
            if time.monotonic() - recovered_at > RECOVER_SECONDS:
                recovered_at = time.monotonic()
                _recover(crashed=True)
        if SHARES_PORTS:
            for port, _ in listeners:
                port.close()


def _start(role: str, listeners: Sequence[Listener] = (), **more: Any) -> "subprocess.Popen[bytes]":
    ports = [(port.fileno(), certificate) for port, certificate in listeners]
    changed = {name: getattr(settings, name) for name in ("ALLOWED_HOSTS", "WIFI_ORIGINS")}
    orders = {"role": role, "supervisor": os.getpid(), "settings": changed, "ports": ports, **more}
    numbers = [number for number, _ in ports]
    return start_module("surveyplan.server.child", json.dumps(orders), pass_fds=numbers)


def _stop(children: Sequence["subprocess.Popen[bytes]"]) -> None:
    """A web process finishes its requests. A worker ends at once, and its job is queued again."""
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(GRACE_SECONDS + 2)
        except subprocess.TimeoutExpired:
            child.kill()
    _recover(crashed=False)


def _recover(*, crashed: bool) -> None:
    with suppress(Error):
        recover(crashed=crashed)
    connections.close_all()
