"""A coordinator and a team of enumerators, who do everything through the REST API."""

import random
import uuid
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from solver.errors import InputError
from solver.network import Network
from solver.survey.plans import Plan
from solver.work import Progress
from surveyplan.demo.villages import Villages
from surveyplan.files.writing import write_table

TEAM = 4
BATCH = 200
MOST_LEADS = 20


class Caller:
    """One token's holder. Calls go through the whole web application, with no socket."""

    def __init__(self, token: str) -> None:
        self._client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})

    def get(self, path: str) -> Any:
        return self._read(self._client.get(f"/api/v1/{path}", secure=True))

    def post(self, path: str, **body: Any) -> Any:
        url = f"/api/v1/{path}"
        return self._read(self._client.post(url, body, "application/json", secure=True))

    def upload(self, path: str, name: str, rows: list[list[str]], **fields: Any) -> Any:
        file = SimpleUploadedFile(name, write_table(rows[0], rows[1:], "csv"))
        return self._read(
            self._client.post(f"/api/v1/{path}", {"file": file, **fields}, secure=True)
        )

    @staticmethod
    def _read(response: Any) -> Any:
        if response.status_code >= 400:
            raise InputError(response.json()["detail"])
        return response.json()


def set_up(
    coordinator: Caller, villages: Villages, plan: Plan, seed: int
) -> tuple[str, list[Caller]]:
    """Create the study and open its fieldwork. Returns its id, and its enumerators' phones."""
    study = coordinator.post("studies/", name=villages.name, ties=plan.design.ties)["id"]
    # The ids have been read once already, so none is a spreadsheet's mistake.
    coordinator.upload(f"studies/{study}/roster/", "roster.csv", villages.roster, keep_ids=True)
    network = villages.network
    ties = [[network.labels[a], network.labels[b]] for a, b in zip(*network.ties(), strict=True)]
    coordinator.upload(
        f"studies/{study}/reference/",
        "census.csv",
        [["source", "target"], *ties],
        direction="forward" if network.directed else "mutual",
        keep_ids=True,
    )
    phones = [
        Caller(coordinator.post(f"studies/{study}/enumerators/", name=f"Enumerator {n}")["token"])
        for n in range(1, TEAM + 1)
    ]
    coordinator.post(
        f"studies/{study}/plan/",
        initial_nodes=plan.initial_nodes,
        rounds=plan.design.rounds,
        probe_probability=plan.design.probe_probability,
        cap=plan.design.cap,
        way=plan.way,
        # A large study would spend its time on syncs.
        leads_at_once=min(max(plan.leads_at_once, plan.initial_nodes // 30), MOST_LEADS),
        interview_limit=plan.limit,
        seed=seed,
    )
    return study, phones


def interview_everyone(
    phones: list[Caller], names: Network, seed: int, expected: int, progress: Progress
) -> None:
    """Work until no phone has an assignment. Only those assigned are asked for their contacts."""
    done = 0
    while True:
        lists = [phone.get("assignments/")["results"][:BATCH] for phone in phones]
        if not any(lists):
            return
        for phone, assignments in zip(phones, lists, strict=True):
            reports = [_interview(entry["person"], names, seed) for entry in assignments]
            for receipt in phone.post("reports/", reports=reports)["results"]:
                if receipt["status"] != "accepted":
                    raise InputError(f"A report was {receipt['status']}: {receipt.get('reason')}")
            done += len(reports)
            progress(done / expected, f"{done:,} interviews done")


def _interview(person: str, names: Network, seed: int) -> dict[str, Any]:
    respondent = random.Random(f"{seed} {person}")
    contacts = names.labels_of(names.influencers(names.index_of([person])[0]))
    return {
        "uuid": str(uuid.uuid4()),
        "person": person,
        "outcome": "complete",
        "neighbours": respondent.sample(contacts, len(contacts)),
        "seconds": respondent.randint(180, 420) + 35 * len(contacts),
    }
