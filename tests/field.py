"""A small study with a known network, worked through the real REST API."""

import uuid
from dataclasses import dataclass

from rest_framework.test import APIClient

from solver import Network
from surveyplan.fieldwork.assignments.team import add_enumerator
from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.models import Enumerator, Study
from surveyplan.studies.tokens import issue_token

IDS = [f"p{number:02}" for number in range(30)]
PLAN = {"initial_nodes": 4, "rounds": 3, "probe_probability": 0.2, "seed": 7}


def village():
    """A ring in which each person knows the next two, and p00 also knows every fifth."""
    ties = [(a, (a + step) % 30) for a in range(30) for step in (1, 2)]
    ties += [(0, b) for b in range(5, 30, 5)]
    return Network.from_indices(IDS, *zip(*ties, strict=True))


def client_with(token):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
    return client


@dataclass
class Field:
    study: Study
    network: Network
    enumerator: Enumerator
    token: str

    @classmethod
    def open(cls, study, **plan):
        field = cls.join(study, "Enumerator 1")
        open_plan(study, None, **PLAN | plan)
        field.assignments()
        return field

    @classmethod
    def join(cls, study, name, sites=()):
        enumerator = add_enumerator(study, name, sites)
        return cls(study, village(), enumerator, issue_token(enumerator=enumerator))

    @property
    def phone(self):
        return client_with(self.token)

    def listed(self):
        """The open assignments in full, by person."""
        answer = self.phone.get("/api/v1/assignments/")
        assert answer.status_code == 200, answer.content
        return {entry["person"]: entry for entry in answer.json()["results"]}

    def assignments(self):
        return list(self.listed())

    def contacts(self, person):
        if person not in self.network.labels:
            return []
        return self.network.labels_of(self.network.influencers(self.network.index_of([person])[0]))

    def report(self, person, **changes):
        """A true report on `person`, with every contact identified."""
        complete = changes.get("outcome", "complete") == "complete"
        return {
            "uuid": str(uuid.uuid4()),
            "person": person,
            "outcome": "complete",
            "neighbours": self.contacts(person) if complete else [],
        } | changes

    def send(self, *reports):
        """The receipts, as {"uuid", "status", "reason"}."""
        answer = self.phone.post("/api/v1/reports/", {"reports": list(reports)}, format="json")
        assert answer.status_code == 200, answer.content
        return answer.json()["results"]

    def statuses(self, *reports):
        return [receipt["status"] for receipt in self.send(*reports)]

    def finish(self):
        """Interview until no one is left, and return who was interviewed."""
        interviewed = []
        while people := self.assignments():
            assert set(self.statuses(*map(self.report, people))) == {"accepted"}
            interviewed += people
        return interviewed
