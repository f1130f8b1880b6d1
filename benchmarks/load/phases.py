"""What is measured, in the order that the growing study allows."""

import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

import numpy as np
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.load.devices import DEVICES, Tally, upload
from benchmarks.load.study import National
from surveyplan import jobs
from surveyplan.models import Job
from surveyplan.server.database import migrate
from surveyplan.studies.revisions import changing
from tests.services import Server, wait_for

PAGES = [
    *("study", "roster", "plan", "enumerators", "progress", "review", "quality", "files"),
    *("planning", "analyses", "seeding", "questionnaire", "paper", "members", "audit"),
    "results",
]
SMALL = 1000
SINGLES = 200
PACED_RATE = 200


def measure(people: int, seconds: int, variables: dict[str, str]) -> dict[str, str]:
    migrate()
    _say("Making the study")
    national = National(people)
    with Server(**variables) as server:
        national.fill_to(SMALL)
        small_cost, small_pages = _one_at_a_time(national, server), _pages(national, server)

        _say("Uploading")
        national.fill_to(people * 2 // 5)
        flat_out = _under_analysis(national, server, seconds)
        paced = _under_analysis(national, server, seconds, rate=PACED_RATE)
        syncing = _under_analysis(national, server, seconds / 2, rate=50, fetch_every=10)

        _say("Filling the study")
        national.fill_to(people - SINGLES)
        large_cost, large_pages = _one_at_a_time(national, server), _pages(national, server)

    runs = (flat_out, paced, syncing)
    stored = Counter(map(str, national.study.reports.values_list("uuid", flat=True)))
    copies = Counter(stored[key] for run in runs for key in run.acknowledged)
    slowest = max(large_pages, key=lambda page: large_pages[page][0])
    growing = [page for page in PAGES if large_pages[page][1] > small_pages[page][1]]
    _say("\n".join(f"{page}: {small_pages[page]} then {large_pages[page]}" for page in PAGES))
    return {
        f"{DEVICES} devices flat out: uploads a second": (
            f"{len(flat_out.acknowledged) / flat_out.seconds:.0f} for {flat_out.seconds:.0f} s"
        ),
        "Flat out: median, p99": _spread(flat_out.uploads),
        f"At {PACED_RATE} uploads a second: median, p99": _spread(paced.uploads),
        "At 50 uploads and 5 fetches a second: an upload's median, p99": _spread(syncing.uploads),
        "The same: a fetch of assignments, median, p99": _spread(syncing.fetches),
        "Acknowledged; errors, lost, doubled": (
            f"{copies.total():,}; {sum(run.errors for run in runs)}, {copies[0]}, "
            f"{copies.total() - copies[0] - copies[1]}"
        ),
        f"One upload alone at {SMALL:,} and at {people:,} reports": (
            f"{small_cost:.1f} ms, {large_cost:.1f} ms ({large_cost / small_cost:.2f}×)"
        ),
        f"Slowest of {len(PAGES)} pages at {people:,} reports": (
            f"{large_pages[slowest][0]:.0f} ms ({slowest})"
        ),
        f"An analysis's results page at {SMALL:,} and at {people:,} reports": (
            f"{small_pages['results'][0]:.0f} ms, {large_pages['results'][0]:.0f} ms"
        ),
        "Pages whose queries grow in number": ", ".join(growing) or "none",
    }


def _under_analysis(national: National, server: Server, seconds: float, **pace: int) -> Tally:
    national.hold(500)
    outboxes = dict(zip(national.tokens, map(national.outbox, national.team), strict=True))
    with _analyses_running(national, server):
        return upload(server.port, outboxes, seconds, **pace)


@contextmanager
def _analyses_running(national: National, server: Server) -> Iterator[None]:
    """Keep an analysis going: as soon as one ends, ask for the next."""
    stop = threading.Event()
    path = f"/api/v1/studies/{national.study.pk}/analyses/"

    def keep_asking() -> None:
        while not stop.is_set():
            if not Job.objects.filter(status__in=Job.OPEN).exists():
                server.call("POST", path, national.token, json={"k": 100, "p": 0.1})
            stop.wait(0.2)
        connection.close()

    asker = threading.Thread(target=keep_asking)
    asker.start()
    try:
        wait_for(Job.objects.filter(status="running").exists, "an analysis to start")
        yield
    finally:
        stop.set()
        asker.join()
    for job in Job.objects.filter(status__in=Job.OPEN):
        jobs.cancel(job)
    if failed := Job.objects.filter(status="failed").first():
        raise RuntimeError(f"An analysis failed: {failed.error}")


def _one_at_a_time(national: National, server: Server) -> float:
    """The median milliseconds of an upload with nothing else going on."""
    national.hold(SINGLES)
    waits: list[float] = []
    goal = national.stored() + SINGLES
    while national.stored() < goal:
        outboxes = [national.outbox(member, SINGLES) for member in national.team]
        if not any(outboxes):
            raise RuntimeError("The study ran out of people. Raise --people or lower --seconds.")
        for token, outbox in zip(national.tokens, outboxes, strict=True):
            tally = upload(server.port, {token: outbox[: SINGLES - len(waits)]}, 30)
            if tally.errors:
                raise RuntimeError("An upload was not accepted.")
            waits += tally.uploads
    return 1000 * median(waits)


def _analysis(national: National, server: Server) -> str:
    """The id of a finished analysis of the study as it stands."""
    path = f"/api/v1/studies/{national.study.pk}/analyses/"
    made = server.call("POST", path, national.token, json={"k": 100, "p": 0.1}).json()
    wait_for(Job.objects.filter(pk=made["job"], status="done").exists, "an analysis", 600)
    return str(made["id"])


def _pages(national: National, server: Server) -> dict[str, tuple[float, int]]:
    """Each page's median milliseconds and its queries, as if a report had just come in."""
    client = Client(headers={"Host": "localhost"})
    client.force_login(national.user, "django.contrib.auth.backends.ModelBackend")
    measured = {}
    study = national.study.pk
    results = reverse("analysis", args=[study, _analysis(national, server)])
    for page in PAGES:
        path = results if page == "results" else reverse(page, args=[study])
        waits = []
        for _ in range(5):
            with changing(national.study):
                pass
            with CaptureQueriesContext(connection) as queries:
                began = time.perf_counter()
                response = client.get(path)
                waits.append(time.perf_counter() - began)
            if response.status_code != 200:
                raise RuntimeError(f"The {page} page answered {response.status_code}.")
        measured[page] = round(1000 * median(waits)), len(queries)
    return measured


def _spread(waits: list[float]) -> str:
    return ", ".join(f"{1000 * wait:.0f} ms" for wait in np.percentile(waits, [50, 99]))


def _say(message: str) -> None:
    print(f"{time.strftime('%X')} {message}", file=sys.stderr)
