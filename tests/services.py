"""Real servers of a test's own, on spare loopback ports, that it may stop and start.

`python -m tests.services COMMAND...` runs a command with DATABASE_URL set to such a PostgreSQL.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import requests
from django.conf import settings
from django.db import connection

from tests import needs

ROOT = Path(__file__).resolve().parent.parent


def wait_for(condition, what, seconds=180):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return value


def spare_port(*offsets):
    """A free port, with those that lie `offsets` above it free too."""
    while True:
        with suppress(OSError, OverflowError), socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
            for offset in offsets:
                socket.create_server(("127.0.0.1", port + offset)).close()
            return port


class Process:
    """A program in a session of its own, with its output in a file."""

    stop_signal = "SIGTERM"

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="surveyplan-service-"))
        self.log = self.folder / "log"
        self.port = spare_port()
        self.process = None

    def launch(self, *command, **options):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **options,
            )
        wait_for(self._is_up, type(self).__name__)

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        return self.answers()

    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(getattr(signal, self.stop_signal, signal.SIGTERM))
            self.process.wait(60)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, error_type=None, *_):
        self.stop()
        if error_type and self.log.exists():
            print(self.log.read_text()[-5000:], file=sys.stderr)
        shutil.rmtree(self.folder, ignore_errors=True)


class Redis(Process):
    """Keeps nothing on disk, so stopping it loses every message."""

    stop_signal = "SIGKILL"

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", self.port, "--save", "", "--dir", self.folder]
        self.launch(needs.redis(), *options)


class Postgres(Process):
    # An immediate shutdown, which is a crash as far as the data is concerned.
    stop_signal = "SIGQUIT"

    @property
    def url(self):
        return f"postgresql://surveyplan@127.0.0.1:{self.port}/postgres"

    def start(self):
        needs.unix()
        programs, data = needs.postgres(), self.folder / "data"
        # PostgreSQL refuses to run as root.
        options = {"cwd": self.folder} | ({"user": "nobody"} if os.geteuid() == 0 else {})
        if not data.exists():
            if "user" in options:
                shutil.chown(self.folder, "nobody")
            subprocess.run(
                [
                    programs / "initdb",
                    *["-U", "surveyplan", "-A", "trust", "-E", "UTF8", "--no-sync", "-D"],
                    data,
                ],
                check=True,
                stdout=subprocess.DEVNULL,
                **options,
            )
        listen = ["-h", "127.0.0.1", "-p", self.port, "-k", ""]
        self.launch(programs / "postgres", "-D", data, *listen, **options)

    def answers(self):
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True


def environment(**variables):
    """This process's environment without its surveyplan settings, plus `variables`."""
    ours = ("SURVEYPLAN_", "DJANGO_", "DATABASE_URL", "CELERY_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {name: str(value) for name, value in variables.items()}


def same_database():
    """The variables that make another process share the running test's database."""
    database = connection.settings_dict
    url = f"sqlite:///{database['NAME']}"
    if connection.vendor == "postgresql":
        given = urlsplit(os.environ["DATABASE_URL"])
        url = f"postgresql://{given.netloc}/{database['NAME']}?{given.query}"
    return {"DATABASE_URL": url, "SURVEYPLAN_SECRET_KEY": settings.SECRET_KEY}


def surveyplan(*arguments, **variables):
    """Run a command to its end in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "surveyplan", *map(str, arguments)],
        cwd=ROOT,
        env=environment(**variables),
        capture_output=True,
        text=True,
        timeout=600,
    )


class Server(Process):
    """`surveyplan serve`."""

    def __init__(self, *flags, cwd=ROOT, **variables):
        super().__init__()
        self.flags, self.cwd = flags, cwd
        self.variables = {"SURVEYPLAN_HOME": self.folder / "home"} | variables

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def start(self):
        self.run("serve", "--port", self.port, *self.flags)

    def run(self, *arguments):
        env = environment(**self.variables)
        self.launch(sys.executable, "-m", "surveyplan", *arguments, cwd=self.cwd, env=env)

    def answers(self):
        return super().answers() and self.call("GET", "/healthz").ok

    def call(self, method, path, token=None, **options):
        with requests.Session() as session:
            session.trust_env = False
            session.headers.update({"Authorization": f"Bearer {token}"} if token else {})
            return session.request(method, self.url + path, timeout=120, **options)

    def family(self):
        """The ids of the living processes that it started, and its own."""
        needs.unix()
        members = []
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                ours = os.getsid(pid) == self.process.pid
                if ours and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                    members.append(pid)
        return members

    def kill(self):
        """End every process at once, with no chance to tidy up."""
        for pid in self.family():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()
        # Its children hold the port a moment longer, and would be taken for the next start.
        wait_for(lambda: not Process.answers(self), "the port to close")


class Worker(Server):
    """`surveyplan worker`."""

    stop_signal = "SIGKILL"

    def start(self):
        self.run("worker")

    def answers(self):
        return "worker ready" in self.log.read_text()


if __name__ == "__main__":
    with Postgres() as postgres:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url})
    sys.exit(status)
