"""A coordinator's first day, with no fork, fcntl or Unix signal. This is not a real Windows."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import psutil

from tests import needs
from tests.services import ROOT, Server, environment, surveyplan, wait_for

BLOCKED = {
    "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("like_windows")), *sys.path]),
    # The default encoding there is not UTF-8.
    "PYTHONIOENCODING": "cp1252",
    "PYTHONWARNDEFAULTENCODING": 1,
}


def workers_of(server):
    # The youngest generation, since on Windows a virtual environment's python is a launcher.
    family = psutil.Process(server.process.pid).children(recursive=True)
    return [p for p in family if "surveyplan.server.child" in p.cmdline() and not p.children()]


def test_the_stand_in_lacks_what_windows_lacks():
    needs.unix()
    for line in ("import fcntl", "os.fork", "os.nice", "signal.SIGKILL", "os.kill(os.getpid(), 0)"):
        command = [sys.executable, "-c", f"import os, signal; {line}"]
        assert subprocess.run(command, env=environment(**BLOCKED), capture_output=True).returncode


def test_demo_serve_jobs_and_backups(tmp_path):
    variables = BLOCKED | {"SURVEYPLAN_HOME": tmp_path / "my data"}

    def run(*arguments, **more):
        done = surveyplan(*arguments, "--json", **variables | more)
        assert done.returncode == 0, done.stderr
        warned = re.findall(r"(.*): EncodingWarning", done.stderr)
        assert not [place for place in warned if place.startswith(str(ROOT / "surveyplan"))]
        return json.loads(done.stdout)

    ties = tmp_path / "ties.csv"
    ties.write_text("a,b\n" + "".join(f"é{n},é{(n * n + 1) % 40}\n" for n in range(40)), "utf-8")
    demo = run("demo", "--network", ties, "--k", 2, "--interviews", 12)
    token = run("adduser", demo["login"]["name"], "--token")["token"]
    analyses = f"/api/v1/studies/{demo['study']}/analyses/"

    with Server("--workers", 1, **variables) as server:
        (worker,) = wait_for(lambda: workers_of(server), "the worker")
        worker.kill()
        asked = server.call("POST", analyses, token, json={"k": 2, "p": 0.1}).json()

        def ended():
            status = server.call("GET", f"{analyses}{asked['id']}/", token).json()["status"]
            return status not in ("queued", "running") and status

        assert wait_for(ended, "the analysis") == "done"
        saved = run("backup", tmp_path)
        (replacement,) = workers_of(server)
        server.stop()
        wait_for(lambda: not replacement.is_running(), "the worker to end")

    restored = run("restore", saved["file"], SURVEYPLAN_HOME=tmp_path / "other")
    assert (restored["people"], restored["reports"]) == (demo["people"], demo["interviews"])
