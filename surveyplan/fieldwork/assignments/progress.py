"""How far fieldwork has come, in a fixed number of queries."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, QuerySet

from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.plans.shares import places_on_phones
from surveyplan.models import Assignment, Person, Plan, Study
from surveyplan.studies.life import plan_of
from surveyplan.studies.roster import current_people, sites_being_listed

Status = Assignment.Status
_AS_STATUS: dict[str, str] = {
    Person.State.ANSWERED: Status.DONE,
    Person.State.UNREACHABLE: Status.NO_RESPONSE,
}


@dataclass
class Tally:
    """People by what became of their visit."""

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
    #: Sites that will join once listed, and interviews that offline phones have yet to send.
    sites_to_come: int = 0
    on_phones: int = 0
    by_wave: dict[int, Tally] = field(default_factory=dict)
    by_site: dict[str, Tally] = field(default_factory=dict)
    #: By the enumerator's primary key.
    by_enumerator: dict[int, Tally] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        waiting = self.open or self.sites_to_come or self.on_phones
        return self.current and bool(self.total) and not waiting


@dataclass(frozen=True)
class HeadCounts:
    """People as they are after merges, withdrawals and corrections: each counts once."""

    people: int
    interviewed: int
    no_response: int


def head_counts(study: Study) -> HeadCounts:
    """The counts that every page and analysis gives."""
    states = dict(_visited(study).values_list("state").annotate(n=Count("*")))
    answered, unreachable = (states.get(state, 0) for state in _AS_STATUS)
    return HeadCounts(current_people(study).count(), answered, unreachable)


def fieldwork_complete(study: Study) -> bool:
    """Whether nothing is left to do, nor will be without a top-up. It refreshes first."""
    refresh_assignments(study)
    return fieldwork_totals(study).finished


def fieldwork_totals(study: Study) -> Progress:
    """The counts for the whole study, as of the last refresh of the assignments."""
    progress = Progress(by_wave=tallies_by(study, "wave"))
    progress.open = sum(tally.open for tally in progress.by_wave.values())
    for state, count in _visited(study).values_list("state").annotate(n=Count("*")):
        progress.add(_AS_STATUS[state], count)
    if plan := plan_of(study):
        progress.current = plan.study.assigned_revision >= plan.study.revision
        progress.held_back, progress.beyond_limit = plan.held_back, plan.beyond_limit
        progress.waves_left = len(plan.extra_waves) - plan.waves_drawn
        progress.sites_to_come = len(sites_being_listed(study)) if plan.by_site else 0
        if plan.way == Plan.Way.OFFLINE:
            progress.on_phones = places_on_phones(plan)
    return progress


def fieldwork_progress(study: Study) -> Progress:
    """The same, also by site and by enumerator."""
    progress, sites = fieldwork_totals(study), defaultdict[str, Tally](Tally)
    for site, state, count in _visited(study).values_list("site", "state").annotate(n=Count("*")):
        sites[site].add(_AS_STATUS[state], count)
    to_do = study.assignments.filter(status=Status.OPEN, person__withdrawn=False)
    for site, count in to_do.values_list("person__site").annotate(n=Count("*")):
        sites[site].open = count
    progress.by_site = dict(sorted(sites.items()))
    progress.by_enumerator = tallies_by(study, "enumerator")
    progress.unassigned = progress.open - sum(t.open for t in progress.by_enumerator.values())
    return progress


def tallies_by(study: Study, field: str) -> dict[Any, Tally]:
    """Assignments by the value of one field, in its order. A person counts once, or not at all."""
    counts: Counter[tuple[Any, str]] = Counter()
    for key, status, count in study.assignments.values_list(field, "status").annotate(n=Count("*")):
        counts[key, status] = count
    # A duplicate's assignment stands for the person kept if it is the one that closed for them.
    standing_in = set()
    for gone in ({"withdrawn": True}, {"withdrawn": False, "merged_into__isnull": False}):
        rows = study.assignments.filter(person__in=study.people.filter(**gone))
        for key, status, withdrawn, kept, state, own in rows.values_list(
            field,
            "status",
            "person__withdrawn",
            "person__merged_into",
            "person__merged_into__state",
            "person__merged_into__assignment__status",
        ):
            closes = not withdrawn and status == _AS_STATUS.get(state) and own != status
            if closes and kept not in standing_in:
                standing_in.add(kept)
            else:
                counts[key, status] -= 1
    tallies: defaultdict[Any, Tally] = defaultdict(Tally)
    for (key, status), count in (+counts).items():
        if key is not None and status != Status.RELEASED:
            tallies[key].add(status, count)
    return dict(sorted(tallies.items()))


def _visited(study: Study) -> QuerySet[Person]:
    return current_people(study).filter(report__isnull=False)
