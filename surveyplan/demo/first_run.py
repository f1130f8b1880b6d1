"""Starting the first demo's second process, before the demo's own slow imports."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings

from surveyplan.processes import start_module


def login_file() -> Path:
    return Path(settings.HOME, "demo_login.json")


def is_first_demo() -> bool:
    return not login_file().exists()


@contextmanager
def compiling_elsewhere() -> Iterator[None]:
    if not is_first_demo() or (os.cpu_count() or 1) < 2:
        yield
        return
    with start_module("surveyplan.demo.compiling", stderr=subprocess.DEVNULL) as helper:
        try:
            yield
        finally:
            helper.terminate()
