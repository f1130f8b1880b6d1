"""With this folder on PYTHONPATH, Python lacks what it lacks on Windows, in every process."""

import os
import signal
import sys
from genericpath import isdir

for module in ("fcntl", "termios", "grp"):
    sys.modules[module] = None
for name in (
    *("fork", "forkpty", "register_at_fork", "nice", "setpgid", "setsid", "killpg", "mkfifo"),
    "sched_getaffinity",
):
    if hasattr(os, name):
        delattr(os, name)
ON_WINDOWS = {"SIGABRT", "SIGBREAK", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM"}
for name in dir(signal):
    unix_signal = name.startswith("SIG") and "_" not in name and name not in ON_WINDOWS
    if unix_signal or name in ("alarm", "setitimer", "pthread_sigmask", "siginterrupt", "pause"):
        delattr(signal, name)


def _refuse(event, arguments):
    if event == "os.kill" and arguments[1] != signal.SIGTERM:
        # There, even signal 0 interrupts or ends the process.
        raise SystemExit(f"os.kill with signal {arguments[1]}")
    opens_folder = event == "open" and isinstance(arguments[0], str) and isdir(arguments[0])
    if opens_folder and sys._getframe(1).f_globals["__name__"].startswith("surveyplan"):
        raise PermissionError("A folder cannot be opened")
    if event == "subprocess.Popen" and sys._getframe(1).f_locals.get("pass_fds"):
        raise ValueError("pass_fds is not supported")


sys.addaudithook(_refuse)
