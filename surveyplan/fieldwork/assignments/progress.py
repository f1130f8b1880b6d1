"""How far fieldwork has come, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count

from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.models import Assignment, Study


@dataclass
class Tally:
    """Assignments by what became of them. Those no longer needed are left out."""

    interviewed: int = 0
    open: int = 0
    no_response: int = 0

    @property
    def total(self) -> int:
        return self.interviewed + self.open + self.no_response

    @property
    def closed(self) -> int:
        return self.interviewed + self.no_response

    @property
    def response_rate(self) -> float | None:
        return self.interviewed / self.closed if self.closed else None

    def add(self, status: str, count: int) -> None:
        name = "interviewed" if status == Assignment.Status.DONE else status
        setattr(self, name, getattr(self, name) + count)


@dataclass
class Progress(Tally):
    #: False while reports have come in that may yet lead to new assignments.
    current: bool = True
    #: Open, with no enumerator for their site.
    unassigned: int = 0
    held_back: int = 0
    beyond_limit: int = 0
    waves_left: int = 0
    by_wave: dict[int, Tally] = field(default_factory=dict)
    by_site: dict[str, Tally] = field(default_factory=dict)
    #: By the enumerator's primary key.
    by_enumerator: dict[int, Tally] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return self.current and bool(self.total) and not self.open


def fieldwork_totals(study: Study) -> Progress:
    """The counts for the whole study, as of the last refresh of the assignments."""
    by_wave = tallies_by(study, "wave")
    progress = Progress(
        interviewed=sum(tally.interviewed for tally in by_wave.values()),
        open=sum(tally.open for tally in by_wave.values()),
        no_response=sum(tally.no_response for tally in by_wave.values()),
        by_wave=by_wave,
    )
    if plan := plan_of(study):
        progress.current = plan.study.assigned_revision >= plan.study.revision
        progress.held_back, progress.beyond_limit = plan.held_back, plan.beyond_limit
        progress.waves_left = len(plan.extra_waves) - plan.waves_drawn
    return progress


def fieldwork_progress(study: Study) -> Progress:
    """The same, also by site and by enumerator."""
    progress = fieldwork_totals(study)
    progress.by_site = tallies_by(study, "person__site")
    progress.by_enumerator = tallies_by(study, "enumerator")
    progress.unassigned = progress.open - sum(t.open for t in progress.by_enumerator.values())
    return progress


def tallies_by(study: Study, field: str) -> dict[Any, Tally]:
    """Assignments by the value of one field, in its order."""
    tallies: defaultdict[Any, Tally] = defaultdict(Tally)
    for key, status, count in study.assignments.values_list(field, "status").annotate(n=Count("*")):
        if key is not None and status != Assignment.Status.RELEASED:
            tallies[key].add(status, count)
    return dict(sorted(tallies.items()))
