"""An enumerator's list, as phones, ODK Collect and printed sheets receive it."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.plans.opening import positions_to_trace, required_plan
from surveyplan.models import Assignment, Enumerator, Plan, Study
from surveyplan.studies.bulk import slices
from surveyplan.studies.roster import shown_in_the_field

#: In coins mode, the positions sent ahead. Whoever counts more contacts gets a follow-up.
POSITIONS_SENT = 200


def open_assignments(enumerator: Enumerator) -> QuerySet[Assignment]:
    """What is left for this enumerator to do, current with every report acknowledged."""
    refresh_assignments(enumerator.study)
    return (
        enumerator.assignments.filter(status=Assignment.Status.OPEN)
        .select_related("person__report")
        .defer("person__report__payload")
        .order_by("pk")
    )


def deliver(study: Study, assignments: Iterable[Assignment]) -> list[dict[str, Any]]:
    """Describe the assignments for the field, and note that they have left the office."""
    listed = list(assignments)
    for part in slices([assignment.pk for assignment in listed if not assignment.delivered]):
        Assignment.objects.filter(pk__in=part).update(delivered=True)
    plan = required_plan(study) if listed and study.mode == Study.Mode.COINS else None
    return [_describe(assignment, plan) for assignment in listed]


def _describe(assignment: Assignment, plan: Plan | None) -> dict[str, Any]:
    person = assignment.person
    described: dict[str, Any] = {
        "person": person.roster_id,
        "name": person.name,
        "site": person.site,
        "attributes": shown_in_the_field(person.attributes),
        "wave": assignment.wave,
        "absences": assignment.absences,
        "follow_up": None,
    }
    coins_of, count = person.roster_id, POSITIONS_SENT
    if assignment.follow_up and person.report and person.report.contacts is not None:
        coins_of, count = person.report.roster_id, len(person.report.contacts)
        described["follow_up"] = {"count": count, "neighbours": person.report.contacts}
    if plan:
        described["positions"] = positions_to_trace(plan, coins_of, count)
    return described
