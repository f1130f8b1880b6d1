"""One of the supervisor's processes.

Django's parts are imported late, because they need the settings.
"""

import json
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import django
import psutil
from django.conf import settings

from surveyplan.processes import collect_less_often


def main(orders: dict[str, Any]) -> None:
    # Ctrl-C reaches every process of a terminal, and is for the supervisor to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=[orders["supervisor"]], daemon=True).start()
    collect_less_often()
    django.setup()
    for name, value in orders["settings"].items():
        setattr(settings, name, value)
    from surveyplan.server.logs import log_as_a_service

    log_as_a_service()
    if orders["role"] == "jobs":
        from surveyplan.jobs.worker import work

        work(supervised=True)
    else:
        from surveyplan.server.web import answering

        stopping = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: stopping.set())
        listeners = [(socket.socket(fileno=number), tls) for number, tls in orders["ports"]]
        with answering(listeners, orders["processes"]):
            while not stopping.is_set():
                time.sleep(0.1)


def _end_with(supervisor: int) -> None:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(supervisor)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
