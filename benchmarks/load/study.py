"""A synthetic national study: 50 sites, each with one enumerator and a random network."""

import uuid
from typing import Any

import numpy as np
from django.contrib.auth.models import User

from surveyplan.fieldwork.assignments.delivery import open_assignments
from surveyplan.fieldwork.assignments.team import add_enumerator
from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.files import RosterRow
from surveyplan.models import Enumerator
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token

DEVICES = 50
CONTACTS = 8


class National:
    """The plan traces from a fifth of the roster, and a last wave takes in everyone left."""

    def __init__(self, people: int) -> None:
        self.people = people
        self.user = User.objects.create_user("coordinator")
        self.token = issue_token(user=self.user)
        self.study = create_study(self.user, "Load benchmark")
        rows = [
            RosterRow(str(n), f"Person {n}", f"Site {n % DEVICES}", {"household": str(n // 200)})
            for n in range(people)
        ]
        import_roster(self.study, rows, self.user)
        self.team = [add_enumerator(self.study, f"E{n}", [f"Site {n}"]) for n in range(DEVICES)]
        self.tokens = [issue_token(enumerator=enumerator) for enumerator in self.team]
        open_plan(
            self.study,
            self.user,
            initial_nodes=people // 5,
            rounds=5,
            probe_probability=0.15,
            seed=1,
            extra_waves=[{"kind": "random", "size": people}],
        )
        neighbours = np.random.default_rng(1).integers(people // DEVICES, size=(people, CONTACTS))
        self.contacts = neighbours * DEVICES + (np.arange(people) % DEVICES)[:, None]

    def outbox(self, enumerator: Enumerator, most: int | None = None) -> list[dict[str, Any]]:
        """A report on each of an enumerator's open assignments."""
        people = open_assignments(enumerator).values_list("person__roster_id", flat=True)
        return [
            {
                "uuid": str(uuid.uuid4()),
                "person": person,
                "outcome": "complete",
                "neighbours": list(dict.fromkeys(map(str, self.contacts[int(person)]))),
                "seconds": 300,
            }
            for person in people[:most]
        ]

    def stored(self) -> int:
        return self.study.reports.count()

    def fill_to(self, total: int) -> None:
        """Record reports in batches, through the same intake that uploads use."""
        while (missing := total - self.stored()) > 0:
            outboxes = [self.outbox(member, -(-missing // DEVICES)) for member in self.team]
            if not any(outboxes):
                raise RuntimeError("The study ran out of assignments.")
            for enumerator, reports in zip(self.team, outboxes, strict=True):
                record_reports(self.study, reports[:missing], enumerator=enumerator)
                missing -= len(reports[:missing])
