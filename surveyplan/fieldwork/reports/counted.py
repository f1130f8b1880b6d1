"""Which report counts for a person. Every function here needs the study's lock."""

from collections.abc import Sequence

from surveyplan.models import Assignment, Person, Report
from surveyplan.studies.bulk import slices, update_rows

CLOSED_AS = {
    Person.State.ANSWERED: Assignment.Status.DONE,
    Person.State.UNREACHABLE: Assignment.Status.NO_RESPONSE,
}


def set_counted_report(report: Report, person: Person, revision: int) -> None:
    """Let `report` be the one that counts for `person`, and close their assignment."""
    set_counted_reports([(report, person)], revision)


def set_counted_reports(pairs: Sequence[tuple[Report, Person]], revision: int) -> None:
    """`set_counted_report` for many different people at once."""
    for state, status in CLOSED_AS.items():
        rows = [
            (report.pk, state.value, revision, person.pk)
            for report, person in pairs
            if (report.contacts is None) == (state == Person.State.UNREACHABLE)
        ]
        update_rows(Person, ["report", "state", "revision"], rows)
        for part in slices([row[-1] for row in rows]):
            Assignment.objects.filter(person__in=part).update(status=status, follow_up=False)


def clear_counted_report(person: Person, revision: int) -> None:
    """Let no report count for `person`. The next refresh assigns them again if they are needed."""
    Person.objects.filter(pk=person.pk).update(
        report=None, state=Person.State.UNSEEN, revision=revision
    )
    Assignment.objects.filter(person=person).update(
        status=Assignment.Status.RELEASED, follow_up=False, absences=0, delivered=False
    )
