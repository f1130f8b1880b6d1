"""Two rows of the roster that are one person. A merge changes no report, so it can be undone."""

from django.contrib.auth.models import User

from solver.errors import InputError
from surveyplan.fieldwork.assignments.issuing import Wanted, issue
from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.fieldwork.reports.counted import clear_counted_report, set_counted_report
from surveyplan.models import Assignment, Outcome, Person
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing

State = Person.State


def merge(duplicate: Person, into: Person, by: User | None) -> None:
    """Make every mention of `duplicate` lead to `into`.

    Where only the duplicate was interviewed, that interview counts, with the coins it was given.
    """
    with changing(duplicate.study, roster=True) as revision:
        duplicate.refresh_from_db()
        into.refresh_from_db()
        _check(duplicate, into)
        Person.objects.filter(pk=duplicate.pk).update(
            merged_into=into, unconfirmed=False, revision=revision
        )
        Assignment.objects.filter(person=duplicate, status=Assignment.Status.OPEN).update(
            status=Assignment.Status.DONE if duplicate.report else Assignment.Status.RELEASED,
            follow_up=False,
        )
        says_more = into.state == State.UNSEEN or (
            into.state == State.UNREACHABLE and duplicate.state == State.ANSWERED
        )
        if duplicate.report and says_more:
            set_counted_report(duplicate.report, into, revision)
            # One interview takes one place under the limit: the duplicate's.
            Assignment.objects.filter(person=into).update(status=Assignment.Status.RELEASED)
        audit(into.study, by, "person.merge", person=duplicate.number, into=into.number)


def undo_merge(duplicate: Person, by: User | None) -> None:
    """Make them two people again, each with their own reports."""
    study = duplicate.study
    with changing(study, roster=True) as revision:
        duplicate.refresh_from_db()
        into = duplicate.merged_into
        if into is None or duplicate.withdrawn:
            raise InputError("There is no merge to undo for this person.")
        Person.objects.filter(pk=duplicate.pk).update(
            merged_into=None, unconfirmed=duplicate.added, revision=revision
        )
        if into.report and into.report.roster_id == duplicate.roster_id:
            set_counted_report(into.report, duplicate, revision)
            _fall_back_on_own_reports(into, revision)
        # The replay reopens what it needs by itself, but it knows nothing of extra waves.
        released = study.assignments.filter(
            person__in=[duplicate, into],
            status=Assignment.Status.RELEASED,
            reason=Assignment.Reason.EXTRA,
        )
        if plan := plan_of(study):
            rows = released.values_list("person__number", "reason", "wave")
            issue(plan, [Wanted(*row) for row in rows])
        audit(study, by, "person.undo_merge", person=duplicate.number, into=into.number)


def confirm(person: Person, by: User | None) -> None:
    """Keep someone who was added in the field as a person of their own."""
    with changing(person.study):
        Person.objects.filter(pk=person.pk).update(unconfirmed=False)
        audit(person.study, by, "person.confirm", person=person.number)


def _fall_back_on_own_reports(person: Person, revision: int) -> None:
    own = person.reports.filter(roster_id=person.roster_id, flags=[])
    if report := own.exclude(outcome=Outcome.ABSENT).order_by("pk").last():
        set_counted_report(report, person, revision)
    else:
        clear_counted_report(person, revision)


def _check(duplicate: Person, into: Person) -> None:
    if duplicate == into or duplicate.study_id != into.study_id:
        raise InputError("Choose another person of this study to merge into.")
    for person in (duplicate, into):
        if person.withdrawn:
            raise InputError(
                f"{person.roster_id} has withdrawn. If they are one person, withdraw both."
            )
        if person.merged_into:
            raise InputError(f"{person.roster_id} is merged into {person.merged_into.roster_id}.")
    if duplicate.duplicates.exists():
        raise InputError(
            f"Others have been merged into {duplicate.roster_id}. Merge the other way round, or "
            "undo those merges first."
        )
