"""A synthetic national study: 50 sites, each with one enumerator and a random network."""

from typing import Any

from django.contrib.auth.models import User

from benchmarks.load.devices import CONTACTS, DEVICES, contacts_of, report_on
from solver.survey import plan_for_budget
from surveyplan.fieldwork.assignments.delivery import open_assignments
from surveyplan.fieldwork.assignments.team import add_enumerator
from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.files import RosterRow
from surveyplan.models import Enumerator, Plan
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token


class National:
    """A rolling plan for `interviews`, or by default for everyone."""

    def __init__(self, people: int, interviews: int | None = None) -> None:
        self.people = people
        self.user = User.objects.create_user(f"coordinator-{people}")
        self.token = issue_token(user=self.user)
        self.study = create_study(self.user, "Load benchmark")
        rows = [
            RosterRow(str(n), f"Person {n}", f"Site {n % DEVICES}", {"household": str(n // 200)})
            for n in range(people)
        ]
        import_roster(self.study, rows, self.user)
        self.team = [add_enumerator(self.study, f"E{n}", [f"Site {n}"]) for n in range(DEVICES)]
        self.tokens = [issue_token(enumerator=enumerator) for enumerator in self.team]
        plan = plan_for_budget(people, CONTACTS, interviews or people, 1, 0.15, way="rolling")
        open_plan(
            self.study,
            self.user,
            way=plan.way,
            interview_limit=plan.limit,
            initial_nodes=plan.initial_nodes,
            rounds=plan.design.rounds,
            probe_probability=plan.design.probe_probability,
            cap=plan.design.cap,
            seed=1,
        )
        self.contacts = contacts_of(people)

    def hold(self, visits: int) -> None:
        """Set how many visits a phone holds. Long lists fill a study quickly."""
        Plan.objects.filter(study=self.study).update(leads_at_once=visits)

    def outbox(self, enumerator: Enumerator, most: int | None = None) -> list[dict[str, Any]]:
        """A report on each of an enumerator's open assignments."""
        people = open_assignments(enumerator, taking=True).values_list(
            "person__roster_id", flat=True
        )
        return [report_on(person, self.contacts) for person in people[:most]]

    def stored(self) -> int:
        return self.study.reports.count()

    def fill_to(self, total: int) -> None:
        """Record reports in batches, through the same intake that uploads use."""
        self.hold(min(max((total - self.stored()) // DEVICES // 4, 1), 500))
        while (missing := total - self.stored()) > 0:
            outboxes = [self.outbox(member, -(-missing // DEVICES)) for member in self.team]
            if not any(outboxes):
                raise RuntimeError("The study ran out of assignments.")
            for enumerator, reports in zip(self.team, outboxes, strict=True):
                record_reports(self.study, reports[:missing], enumerator=enumerator)
                missing -= len(reports[:missing])
