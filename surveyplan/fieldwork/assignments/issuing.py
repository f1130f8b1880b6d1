"""Writing assignments. Every function here needs the study's lock."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Count, QuerySet

from surveyplan.fieldwork.assignments.allocation import Allocator
from surveyplan.fieldwork.plans.opening import places_taken
from surveyplan.models import Assignment, Enumerator, Person, Plan
from surveyplan.models.fieldwork import UNTRIED
from surveyplan.studies.bulk import insert_rows, select, slices, update_rows
from surveyplan.studies.identity.people import stands_for

Status = Assignment.Status
_STANDING = """
    SELECT person.number, person.withdrawn, kept.number,
        person.id, person.site, person.state, visit.id, visit.status
    FROM surveyplan_person AS person
    LEFT JOIN surveyplan_person AS kept ON kept.id = person.merged_into_id
    LEFT JOIN surveyplan_assignment AS visit ON visit.person_id = person.id
    WHERE person.study_id = %s AND person.number IN ({})
"""


class Wanted(NamedTuple):
    number: int
    reason: str
    wave: int
    follow_up: bool = False
    share: int | None = None
    enumerator: int | None = None
    delivered: bool = False


class Standing(NamedTuple):
    """A person and their assignment. `now` is the number of whoever they stand for."""

    now: int | None
    pk: int
    site: str
    state: str
    assignment: int | None
    status: str | None


class _Row(NamedTuple):
    entry: Wanted
    person: int
    assignment: int | None
    site: str


def issue(plan: Plan, wanted: Sequence[Wanted]) -> int:
    """Open an assignment for each, in order, while the limit has room. Returns how many lack it."""
    if not wanted:
        return 0
    limit = plan.interview_limit
    room = len(wanted) if limit is None else max(limit - places_taken(plan), 0)
    rows: list[_Row] = []
    unread = len(wanted)
    # A replay may want thousands for whom there is no room, and those are only counted.
    for part in slices(wanted, 200):
        rows += _still_wanted(plan, part)
        unread -= len(part)
        if len(rows) > room:
            break
    _write(plan, rows[:room])
    return len(rows[room:]) + unread


def issue_within_shares(
    plan: Plan, wanted: Sequence[Wanted], sites: Mapping[int, str]
) -> tuple[int, bool]:
    """Open assignments for which there is known to be room. `sites` is by share.

    Returns how many were still wanted, and whether any is left undealt for living elsewhere now.
    """
    rows = list(_still_wanted(plan, list({entry.number: entry for entry in wanted}.values())))
    away = [
        at for at, row in enumerate(rows) if row.site != sites.get(row.entry.share or 0, row.site)
    ]
    for at in away:
        rows[at] = rows[at]._replace(
            entry=rows[at].entry._replace(enumerator=None, delivered=False)
        )
    _write(plan, rows)
    return len(rows), bool(away)


def _write(plan: Plan, rows: Sequence[_Row]) -> None:
    plan.follow_ups += sum(entry.follow_up for entry, *_ in rows)
    new = [(person, *entry[1:]) for entry, person, assignment, _ in rows if assignment is None]
    insert_rows(Assignment(study=plan.study), ["person", *Wanted._fields[1:]], new)
    reopened = [(entry, assignment) for entry, _, assignment, _ in rows if assignment is not None]
    for part in slices(reopened):
        again = Assignment.objects.filter(pk__in=[assignment for _, assignment in part])
        again.update(status=Status.OPEN, **UNTRIED)
        move(again.filter(enumerator__active=False), None)
    update_rows(Assignment, ["follow_up"], [(entry.follow_up, pk) for entry, pk in reopened])
    for entry, pk in reopened:
        if entry.share:
            one = Assignment.objects.filter(pk=pk)
            move(one, None)
            one.update(share=entry.share, enumerator=entry.enumerator, delivered=entry.delivered)


def _still_wanted(plan: Plan, wanted: Sequence[Wanted]) -> Iterator[_Row]:
    """Those for whom no report or assignment has come in since they were chosen."""
    people = standing_of(plan, [entry.number for entry in wanted])
    for entry in wanted:
        person = people[entry.number]
        expected = Person.State.ANSWERED if entry.follow_up else Person.State.UNSEEN
        if (person.now, person.state) == (entry.number, expected) and person.status != Status.OPEN:
            yield _Row(entry, person.pk, person.assignment, person.site)


def standing_of(plan: Plan, numbers: Sequence[int]) -> dict[int, Standing]:
    return {
        number: Standing(stands_for(number, withdrawn, kept), *rest)
        for number, withdrawn, kept, *rest in select(_STANDING, plan.study_id.hex, among=numbers)
    }


def release(plan: Plan, assignments: Sequence[int]) -> None:
    """Take back assignments that the replay no longer needs."""
    for part in slices(assignments):
        unneeded = Assignment.objects.filter(pk__in=part, status=Status.OPEN)
        if plan.interview_limit is not None:
            # A phone that is offline may do it all the same, so its place is spent either way.
            unneeded = unneeded.filter(delivered=False)
        plan.follow_ups -= unneeded.filter(follow_up=True).update(
            status=Status.DONE, follow_up=False, given=None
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


def deal(plan: Plan, sizes: Mapping[str, int]) -> None:
    """Find an enumerator for each open assignment that has none. `sizes` is by site."""
    study = plan.study
    team = list(study.enumerators.filter(active=True))
    if not team:
        return
    to_do = study.assignments.filter(status=Status.OPEN)
    undealt = sorted(to_do.filter(enumerator=None).values_list("pk", "person__site"))
    if not undealt:
        return
    loads = dict(to_do.values_list("enumerator").annotate(Count("pk")))
    allocator = Allocator(team, sizes, loads)
    dealt = [(allocator.deal(site), pk) for pk, site in undealt]
    update_rows(Assignment, ["enumerator"], [row for row in dealt if row[0] is not None])
