"""Which report counts for a person. Every function here needs the study's lock."""

from surveyplan.models import Assignment, Person, Report

CLOSED_AS = {
    Person.State.ANSWERED: Assignment.Status.DONE,
    Person.State.UNREACHABLE: Assignment.Status.NO_RESPONSE,
}


def make_count(report: Report, person: Person, revision: int) -> None:
    """Let `report` be the one that counts for `person`, and close their assignment."""
    state = Person.State.UNREACHABLE if report.contacts is None else Person.State.ANSWERED
    Person.objects.filter(pk=person.pk).update(report=report, state=state, revision=revision)
    Assignment.objects.filter(person=person).update(status=CLOSED_AS[state], follow_up=False)


def make_unseen(person: Person, revision: int) -> None:
    """Let no report count for `person`. The next refresh assigns them again if they are needed."""
    Person.objects.filter(pk=person.pk).update(
        report=None, state=Person.State.UNSEEN, revision=revision
    )
    Assignment.objects.filter(person=person).update(
        status=Assignment.Status.RELEASED, follow_up=False, absences=0, delivered=False
    )
