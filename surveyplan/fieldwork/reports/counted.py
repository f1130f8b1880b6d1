"""Which report counts for a person. Every function here needs the study's lock.

A report belongs to the roster row whose id it carries. Rows that are merged keep their own
reports, and one of those counts for the person kept.
"""

from collections.abc import Sequence

from django.db import connection
from django.db.models import F, Q

from surveyplan.models import Assignment, Flag, Outcome, Person, Report
from surveyplan.models.fieldwork import UNTRIED
from surveyplan.studies.bulk import slices

Status = Assignment.Status
#: A report with no flags but these counts while it waits for review.
HARMLESS_FLAGS = {Flag.UNKNOWN_NEIGHBOUR, Flag.OLD_FORM}
CLOSED_AS = {Person.State.ANSWERED: Status.DONE, Person.State.UNREACHABLE: Status.NO_RESPONSE}
_COUNT = """
    UPDATE surveyplan_person SET report_id = counted.column2, state = %s, revision = %s
    FROM (VALUES {}) AS counted WHERE id = counted.column1
"""
_CLOSE = "UPDATE surveyplan_assignment SET status = %s, follow_up = FALSE WHERE person_id IN ({})"


def set_counted_report(report: Report, person: Person, revision: int) -> None:
    """Let a stored `report` be the one that counts for `person`, and close their assignment."""
    Report.objects.filter(pk=report.pk).update(counted_at=revision)
    set_counted_reports([(report, person)], revision)


def set_counted_reports(pairs: Sequence[tuple[Report, Person]], revision: int) -> None:
    """The same for many different people, whose reports already have their `counted_at`."""
    for state, status in CLOSED_AS.items():
        chosen = [
            pair for pair in pairs if (pair[0].contacts is not None) == (status == Status.DONE)
        ]
        for part in slices(chosen, 500):
            keys = [key for report, person in part for key in (person.pk, report.pk)]
            holders, marks = [place_holder(*pair) for pair in part], ["%s"] * len(part)
            with connection.cursor() as cursor:
                rows = ", ".join(["(%s, %s)"] * len(part))
                cursor.execute(_COUNT.format(rows), [state.value, revision, *keys])
                cursor.execute(_CLOSE.format(", ".join(marks)), [status.value, *holders])


def clear_counted_report(person: Person, revision: int) -> None:
    """Set aside what counts for `person`. A refresh assigns them again if they are needed."""
    whose = person.report.roster_id if person.report else person.roster_id
    rows = [person, *person.duplicates.filter(roster_id=whose)]
    Report.objects.filter(person__in=rows, roster_id=whose).update(counted_at=0)
    for row in rows:
        _clear(row, revision)


def keep_for_undo(person: Person, revision: int) -> None:
    """Date the report that counts, if it is older than `counted_at`, before it is displaced."""
    Report.objects.filter(pk=person.report_id or 0, counted_at=None).update(counted_at=revision)


def recount(person: Person, revision: int) -> None:
    """Count the best that `person` and their duplicates have: an interview, and their own first."""
    reports = filter(None, map(_own_report, [person, *person.duplicates.order_by("pk")]))
    if best := min(reports, key=lambda report: report.contacts is None, default=None):
        set_counted_report(best, person, revision)
    else:
        _clear(person, revision)


def _own_report(row: Person) -> Report | None:
    undated = Q(counted_at=None) & (
        Q(pk=row.report_id) | (Q(flags=[]) & ~Q(outcome=Outcome.ABSENT))
    )
    kept = row.merged_into_id or row.pk
    own = Report.objects.filter(person__in=[row.pk, kept], roster_id=row.roster_id, erased=False)
    latest = F("counted_at").desc(nulls_last=True)
    return own.filter(Q(counted_at__gt=0) | undated).order_by(latest, "-pk").first()


def place_holder(report: Report, person: Person) -> int:
    """Whose assignment the visit closes. One interview takes one place under the limit."""
    if report.roster_id == person.roster_id:
        return person.pk
    if Assignment.objects.filter(person=person).exclude(status=Status.RELEASED).exists():
        return person.pk
    duplicate = person.duplicates.filter(roster_id=report.roster_id, assignment__isnull=False)
    return duplicate.values_list("pk", flat=True).first() or person.pk


def _clear(row: Person, revision: int) -> None:
    Person.objects.filter(pk=row.pk).update(
        report=None, state=Person.State.UNSEEN, revision=revision
    )
    Assignment.objects.filter(person=row).update(
        status=Status.RELEASED, follow_up=False, delivered=False, **UNTRIED
    )
