"""Writing assignments. Every function here needs the study's lock."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count, QuerySet

from surveyplan.fieldwork.assignments.allocation import Allocator
from surveyplan.fieldwork.plans.opening import places_taken
from surveyplan.fieldwork.reports.survey import Survey
from surveyplan.models import Assignment, Enumerator, Person, Plan
from surveyplan.studies.bulk import insert_rows, slices, update_rows

Status = Assignment.Status


class Wanted(NamedTuple):
    number: int
    reason: str
    wave: int
    follow_up: bool = False


def issue(plan: Plan, wanted: Sequence[Wanted]) -> int:
    """Open an assignment for each, in order, while the limit has room. Returns how many lack it."""
    if not wanted:
        return 0
    limit = plan.interview_limit
    room = len(wanted) if limit is None else max(limit - places_taken(plan), 0)
    new: list[tuple[Any, ...]] = []
    reopened: list[tuple[Any, ...]] = []
    left_out = 0
    for entry, person, assignment in _still_wanted(plan, wanted):
        if len(new) + len(reopened) == room:
            left_out += 1
            continue
        plan.follow_ups += entry.follow_up
        if assignment is None:
            new.append((person, entry.reason, entry.wave, entry.follow_up))
        else:
            reopened.append((Status.OPEN.value, entry.follow_up, 0, assignment))
    insert_rows(Assignment(study=plan.study), ["person", "reason", "wave", "follow_up"], new)
    update_rows(Assignment, ["status", "follow_up", "absences"], reopened)
    for part in slices([row[-1] for row in reopened]):
        move(Assignment.objects.filter(pk__in=part, enumerator__active=False), None)
    return left_out


def _still_wanted(plan: Plan, wanted: Sequence[Wanted]) -> Iterator[tuple[Wanted, int, Any]]:
    """Each with their person's key and assignment, unless a report has come in since the replay."""
    for part in slices(wanted):
        people = plan.study.people.filter(number__in=[entry.number for entry in part])
        rows: dict[int, list[Any]] = {
            number: rest
            for number, *rest in people.values_list(
                "number", "pk", "state", "assignment", "assignment__status"
            )
        }
        for entry in part:
            person, state, assignment, status = rows[entry.number]
            expected = Person.State.ANSWERED if entry.follow_up else Person.State.UNSEEN
            if state == expected and status != Status.OPEN:
                yield entry, person, assignment


def release(plan: Plan, assignments: Sequence[int]) -> None:
    """Take back assignments that the replay no longer needs."""
    for part in slices(assignments):
        unneeded = Assignment.objects.filter(pk__in=part, status=Status.OPEN)
        if plan.interview_limit is not None:
            # A phone that is offline may do it all the same, so its place is spent either way.
            unneeded = unneeded.filter(delivered=False)
        plan.follow_ups -= unneeded.filter(follow_up=True).update(
            status=Status.DONE, follow_up=False
        )
        unneeded.update(status=Status.RELEASED)


def move(assignments: QuerySet[Assignment], to: Enumerator | None) -> int:
    """Hand assignments to an enumerator, or to be dealt again, remembering who held them."""
    moving = list(assignments)
    for assignment in moving:
        if assignment.enumerator_id not in (None, *assignment.former_enumerators):
            assignment.former_enumerators.append(assignment.enumerator_id)
        assignment.enumerator, assignment.delivered = to, to is not None
    fields = ["enumerator", "former_enumerators", "delivered"]
    return Assignment.objects.bulk_update(moving, fields, batch_size=200)


def deal(plan: Plan, survey: Survey) -> None:
    """Find an enumerator for each open assignment that has none."""
    study = plan.study
    team = list(study.enumerators.filter(active=True))
    if not team:
        return
    to_do = study.assignments.filter(status=Status.OPEN)
    undealt = list(to_do.filter(enumerator=None).order_by("pk").values_list("pk", "person__site"))
    if not undealt:
        return
    sizes = dict(zip(survey.site_names, np.bincount(survey.sites).tolist(), strict=True))
    loads = dict(to_do.values_list("enumerator").annotate(Count("pk")))
    allocator = Allocator(team, sizes, loads)
    dealt = [(allocator.deal(site), pk) for pk, site in undealt]
    update_rows(Assignment, ["enumerator"], [row for row in dealt if row[0] is not None])
