"""Two rows of the roster that are one person. A merge changes no report, so it can be undone."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.issuing import Wanted, issue
from surveyplan.fieldwork.reports.counted import keep_for_undo, recount, set_counted_report
from surveyplan.models import Assignment, Flag, Outcome, Person, Report
from surveyplan.studies.audit import audit
from surveyplan.studies.life import plan_of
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
            keep_for_undo(into, revision)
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
            raise InputError(_("There is no merge to undo for this person."))
        Person.objects.filter(pk=duplicate.pk).update(
            merged_into=None, unconfirmed=duplicate.added, revision=revision
        )
        # Corrections and follow-ups made meanwhile were filed under whichever id was at hand.
        for row in (duplicate, into):
            both = study.reports.filter(person__in=[duplicate, into], roster_id=row.roster_id)
            both.update(person=row)
        keep_for_undo(into, revision)
        duplicate.merged_into = None
        if into.report and into.report.roster_id == duplicate.roster_id:
            recount(into, revision)
        recount(duplicate, revision)
        for row in (duplicate, into):
            _count_second_report(row, revision)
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


def _count_second_report(row: Person, revision: int) -> None:
    """A report that was second only to the other person's is this person's first."""
    waiting = row.reports.filter(needs_review=True, person__report=None, flags=[Flag.SECOND_REPORT])
    if report := waiting.exclude(outcome=Outcome.ABSENT).order_by("pk").first():
        Report.objects.filter(pk=report.pk).update(flags=[], needs_review=False)
        set_counted_report(report, row, revision)


def _check(duplicate: Person, into: Person) -> None:
    if duplicate == into or duplicate.study_id != into.study_id:
        raise InputError(_("Choose another person of this study to merge into."))
    for person in (duplicate, into):
        if person.withdrawn:
            raise InputError(
                _("%(id)s has withdrawn or was removed. If they are one person, withdraw both.")
                % {"id": person.roster_id}
            )
        if person.merged_into:
            raise InputError(
                _("%(id)s is merged into %(other)s.")
                % {"id": person.roster_id, "other": person.merged_into.roster_id}
            )
    if duplicate.duplicates.exists():
        raise InputError(
            _(
                "Others have been merged into %(id)s. Merge the other way round, or "
                "undo those merges first."
            )
            % {"id": duplicate.roster_id}
        )
