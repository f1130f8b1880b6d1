"""An enumerator's list, as phones, ODK Collect and printed sheets receive it."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.plans.opening import positions_to_trace, required_plan
from surveyplan.models import Assignment, Enumerator, Person, Plan, Report, Study
from surveyplan.studies.bulk import select, slices, update_rows
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.revisions import locked
from surveyplan.studies.roster import shown_in_the_field

#: In coins mode, the positions sent ahead. Whoever counts more contacts gets a follow-up.
POSITIONS_SENT = 200
_UNCLAIMED = """
    SELECT 1 FROM surveyplan_assignment
    WHERE enumerator_id = %s AND status = 'open' AND NOT delivered LIMIT 1
"""
_OPEN = (
    Assignment.objects.filter(status=Assignment.Status.OPEN, person__withdrawn=False)
    .select_related("person")
    .order_by("pk")
)


def open_assignments(enumerator: Enumerator, *, taking: bool = False) -> QuerySet[Assignment]:
    """What is left for this enumerator to do, current with every report acknowledged.

    A phone that is `taking` the whole list has only its own sites brought up to date.
    """
    to_do = _OPEN.filter(enumerator=enumerator.pk)
    plan = refresh_assignments(enumerator.study, only=enumerator if taking else None)
    if plan is None or not plan.study.is_open:
        return to_do.none()
    if taking and plan.way == Plan.Way.ROLLING:
        # A colleague may take over what no phone has, so the list is claimed before it is read.
        if select(_UNCLAIMED, enumerator.pk):
            with locked(plan.study):
                enumerator.assignments.filter(status=Assignment.Status.OPEN).update(delivered=True)
        to_do = to_do.filter(delivered=True)
    # A device's token brings only part of the study's row, and `deliver` needs more.
    enumerator.study.phone_columns = plan.study.phone_columns
    if plan.study.mode == Study.Mode.COINS:
        return to_do.select_related("person__report").defer("person__report__payload")
    return to_do


def deliver(study: Study, assignments: Iterable[Assignment]) -> list[dict[str, Any]]:
    """Describe the assignments for the field, and note that they have left the office."""
    listed = list(assignments)
    for part in slices([assignment.pk for assignment in listed if not assignment.delivered]):
        Assignment.objects.filter(pk__in=part).update(delivered=True)
    plan = required_plan(study) if listed and study.mode == Study.Mode.COINS else None
    if plan:
        _note_coins_given(plan, listed)
    namers = {}
    if named_by := {assignment.person.named_by_id for assignment in listed} - {None}:
        namers = study.people.select_related("merged_into").in_bulk(named_by)
    return [_describe(study, assignment, plan, namers) for assignment in listed]


def _note_coins_given(plan: Plan, assignments: list[Assignment]) -> None:
    """A draft or a printed sheet keeps the positions that it began with, whatever comes later."""
    fresh = []
    for assignment in assignments:
        earlier = _followed_up(assignment)
        follows = earlier.roster_id if earlier else None
        if assignment.given is None or assignment.given["follows"] != follows:
            coins = {"rounds": plan.rounds, "probability": plan.probe_probability}
            assignment.given = coins | {"follows": follows}
            fresh.append((assignment.given, assignment.pk))
    if fresh:
        with transaction.atomic():
            update_rows(Assignment, ["given"], fresh)


def _followed_up(assignment: Assignment) -> Report | None:
    earlier = assignment.person.report if assignment.follow_up else None
    return earlier if earlier and earlier.contacts is not None else None


def _describe(
    study: Study, assignment: Assignment, plan: Plan | None, namers: dict[Any, Person]
) -> dict[str, Any]:
    person = assignment.person
    namer = kept_person(namers[person.named_by_id]) if person.named_by_id else None
    described: dict[str, Any] = {
        "person": person.roster_id,
        "name": person.name,
        "site": person.site,
        "attributes": shown_in_the_field(person.attributes, study.phone_columns),
        "named_by": namer and {"person": namer.roster_id, "name": namer.name},
        "wave": assignment.wave,
        "absences": assignment.absences,
        "absent_at": assignment.absent_at and assignment.absent_at.isoformat(),
        "come_back": assignment.come_back or None,
        "note": assignment.note,
        "follow_up": None,
    }
    coins_of, count = person.roster_id, POSITIONS_SENT
    if earlier := _followed_up(assignment):
        coins_of, count = earlier.roster_id, len(earlier.contacts or [])
        described["follow_up"] = {"count": count, "neighbours": earlier.contacts}
    if plan:
        described["positions"] = positions_to_trace(plan, coins_of, count)
    return described
