"""Measures a real `surveyplan serve` on each database, and prints the table in the docs."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import django

from tests.services import ROOT, Postgres, Redis, environment

DATABASES = {"sqlite": "SQLite", "postgresql": "PostgreSQL and Redis"}


def measure_apart(database: str, arguments: argparse.Namespace) -> dict[str, str]:
    """Django reads its settings once, so each database gets a process of its own."""
    with ExitStack() as stack:
        variables = {"SURVEYPLAN_HOME": stack.enter_context(tempfile.TemporaryDirectory())}
        if database == "postgresql":
            variables["DATABASE_URL"] = stack.enter_context(Postgres()).url
            variables["CELERY_BROKER_URL"] = stack.enter_context(Redis()).url
        flags = ["--here", f"--people={arguments.people}", f"--seconds={arguments.seconds}"]
        flags += ["--sync"] * arguments.sync
        flags += [f"--against={arguments.against.resolve()}"] if arguments.against else []
        child = subprocess.Popen(
            [sys.executable, "-m", "benchmarks.load", *flags],
            cwd=ROOT,
            env=environment(DJANGO_SETTINGS_MODULE="surveyplan.settings", **variables),
            stdout=subprocess.PIPE,
        )
        stack.callback(child.wait)
        stack.callback(child.terminate)
        output, _ = child.communicate()
    if child.returncode:
        sys.exit(child.returncode)
    return json.loads(output)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--database", choices=DATABASES, help="default: both")
    parser.add_argument("--sync", action="store_true", help="measure what a sync costs instead")
    parser.add_argument("--against", type=Path, help="race uploads with another checkout")
    parser.add_argument("--people", type=int, help="default: 100,000, or a million with --sync")
    parser.add_argument("--seconds", type=int, default=30, help="of each phase of uploads")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    arguments.people = arguments.people or (1_000_000 if arguments.sync else 100_000)
    # Exit by an exception, so that the servers are stopped on the way out.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    if arguments.here:
        django.setup()
        from benchmarks.load import phases, syncing

        names = ("SURVEYPLAN_HOME", "DATABASE_URL", "CELERY_BROKER_URL")
        variables = {name: os.environ[name] for name in names if name in os.environ}
        asked = arguments.people, arguments.seconds, variables
        rows = syncing.measure(*asked) if arguments.sync else {}
        if arguments.against:
            rows |= syncing.race(arguments.against, *asked)
        rows = rows or phases.measure(*asked)
        print(json.dumps(rows))
        return
    chosen = [arguments.database] if arguments.database else list(DATABASES)
    columns = [measure_apart(database, arguments) for database in chosen]
    print(f"| | {' | '.join(DATABASES[database] for database in chosen)} |")
    print("|---" * (len(chosen) + 1) + "|")
    for row in columns[0]:
        print(f"| {row} | {' | '.join(column[row] for column in columns)} |")


main()
