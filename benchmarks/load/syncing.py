"""What a sync costs: phones that upload and then fetch, in a small study and in a large one."""

import asyncio
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import mean, median

from benchmarks.load.devices import DEVICES, Device, Outbox, contacts_of, report_on, upload
from benchmarks.load.published import Study
from benchmarks.load.study import National
from surveyplan.server.database import migrate
from tests.services import ROOT, Postgres, Server

SMALL = 10_000
#: Timed syncs in each study.
SYNCS = 400
PHONES = 20
#: The people in the study in which uploads are raced, and how many turns each server has.
RACED, TURNS = 100_000, 5


def measure(people: int, seconds: int, variables: dict[str, str]) -> dict[str, str]:
    """Every pair of figures is measured turn about, so that both meet the same machine."""
    migrate()
    studies = [National(size, size // 10) for size in (SMALL, people)]
    for national in studies:
        national.fill_to(national.people // 20)
        national.hold(3)
    with Server(**variables) as server:
        waits = asyncio.run(_sync_in_turn(server.port, studies))
        together = asyncio.run(_sync_together(server.port, studies[1], seconds / TURNS))
    rows = {}
    for national, (uploads, fetches) in zip(studies, waits, strict=True):
        rows[f"{national.people:,} people: an upload, a fetch"] = (
            f"{1000 * mean(uploads):.1f} ms, {1000 * mean(fetches):.1f} ms "
            f"({mean(fetches) / mean(uploads):.1f}×)"
        )
    small, large = (fetches for _, fetches in waits)
    rows["A fetch in the large study against the small: mean, median"] = (
        f"{mean(large) / mean(small):.2f}×, {median(large) / median(small):.2f}×"
    )
    rows["The slowest fetch in the large study"] = f"{1000 * max(large):.0f} ms"
    rows[f"Syncs a second there, from {PHONES} phones at once"] = f"{together:.0f}"
    return rows


def _phones(port: int, national: National) -> list[Device]:
    """As few as have room for the syncs. A large site chooses its leads anew only once in many
    fetches, and the mean must include those."""
    room = max(national.people // 20 // DEVICES - 2, 1)
    return [Device(port, token) for token in national.tokens[: max(-(-SYNCS // room), 3)]]


async def _sync_in_turn(
    port: int, studies: list[National]
) -> list[tuple[list[float], list[float]]]:
    """Each study's seconds for the uploads and for the fetches that followed them."""
    waits: list[tuple[list[float], list[float]]] = [([], []) for _ in studies]
    teams = [_phones(port, national) for national in studies]

    async def sync(device: Device, national: National, people: list[str]) -> tuple[float, ...]:
        reports = [report_on(person, national.contacts) for person in people]
        began = time.perf_counter()
        sent = await device.call("POST", "reports/", {"reports": reports})
        between = time.perf_counter()
        listed = await device.call("GET", "assignments/")
        ended = time.perf_counter()
        if any(receipt["status"] != "accepted" for receipt in sent["results"]):
            raise RuntimeError("An upload was not accepted.")
        lists[device] = [entry["person"] for entry in listed["results"]]
        device.close()
        return between - began, ended - between

    # Work off the long lists that filled the study, so that each timed fetch hands out a new lead.
    lists: dict[Device, list[str]] = {}
    for national, team in zip(studies, teams, strict=True):
        for device in team:
            await sync(device, national, [])
            await sync(device, national, lists[device][2:])
    for turn in range(SYNCS):
        for national, team, (uploads, fetches) in zip(studies, teams, waits, strict=True):
            if len(lists[device := team[turn % len(team)]]) == 3:
                up, down = await sync(device, national, lists[device][:1])
                uploads.append(up)
                fetches.append(down)
    return waits


async def _sync_together(port: int, national: National, seconds: float) -> float:
    """Syncs a second, when every phone uploads one report and fetches, again and again."""
    began = time.perf_counter()

    async def work(device: Device) -> int:
        syncs, listed = 0, await device.call("GET", "assignments/")
        while listed["results"] and time.perf_counter() < began + seconds:
            report = report_on(listed["results"][0]["person"], national.contacts)
            await device.call("POST", "reports/", {"reports": [report]})
            syncs, listed = syncs + 1, await device.call("GET", "assignments/")
            device.close()
        device.close()
        return syncs

    counts = await asyncio.gather(*(work(Device(port, each)) for each in national.tokens[:PHONES]))
    return sum(counts) / (time.perf_counter() - began)


def race(rival: Path, people: int, seconds: int, variables: dict[str, str]) -> dict[str, str]:
    """This checkout's rate of uploads and another's, turn about."""
    with ExitStack() as stack:
        runners = []
        for checkout in (ROOT, rival):
            own = {name: value for name, value in variables.items() if name != "SURVEYPLAN_HOME"}
            if "DATABASE_URL" in own:
                own["DATABASE_URL"] = stack.enter_context(Postgres()).url
            server = stack.enter_context(Server(cwd=checkout, PYTHONPATH=checkout, **own))
            runners.append((server, _outboxes(server, min(people, RACED)), list[float]()))
        for _ in range(TURNS):
            for server, outboxes, rates in runners:
                tally = upload(server.port, outboxes, seconds / TURNS, reconnect=True)
                if tally.errors:
                    raise RuntimeError("An upload was not accepted.")
                rates.append(len(tally.acknowledged) / tally.seconds)
                sent = set(tally.acknowledged)
                for outbox in outboxes.values():
                    outbox[:] = [report for report in outbox if report["uuid"] not in sent]
                if not all(outboxes.values()):
                    raise RuntimeError("A phone ran out of reports. Lower --seconds.")
    ours, theirs = (rates for *_, rates in runners)
    ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
    return {
        f"Uploads a second from {PHONES} phones, each on a new connection": f"{median(ours):.0f}",
        "The same for the other checkout": (
            f"{median(theirs):.0f} ({median(ours) / median(theirs):.2f}×)"
        ),
        f"That ratio in each of {TURNS} turns": ", ".join(f"{ratio:.2f}" for ratio in ratios),
    }


def _outboxes(server: Server, people: int) -> dict[str, Outbox]:
    study = Study(server, (n % DEVICES for n in range(people)), PHONES)
    plan = {"initial_nodes": people // 3, "rounds": 1, "probe_probability": 0.1, "seed": 1}
    study.call("POST", f"{study.path}/plan/", json=plan)
    contacts = contacts_of(people)
    return {
        token: [report_on(person, contacts) for person in study.assigned(token)]
        for token in study.tokens
    }
