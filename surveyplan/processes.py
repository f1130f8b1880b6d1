"""Starting our own processes."""

import gc
import os
import subprocess
import sys
from typing import Any


def start_module(name: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module afresh, since Windows cannot fork, from the same copy of surveyplan as this."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", name, *arguments],
        stdin=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        **options,
    )


def collect_less_often() -> None:
    """Importing, migrating and compiling make many objects that last, and little garbage."""
    gc.set_threshold(20_000)
