"""Settling flagged reports and correcting answers. A correction is a new report; none is erased."""

import secrets
import uuid

from django.contrib.auth.models import User
from django.db.models import F
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.issuing import Wanted, issue, issue_within_shares
from surveyplan.fieldwork.plans.opening import positions_to_trace, required_plan
from surveyplan.fieldwork.reports.contacts import Contacts, corrected, followed_up
from surveyplan.fieldwork.reports.counted import (
    clear_counted_report,
    keep_for_undo,
    recount,
    set_counted_report,
)
from surveyplan.fieldwork.reports.payloads import ANSWERED
from surveyplan.models import Assignment, Flag, Outcome, Person, Report, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import people_by_id

_ANSWERS = ("answers", "values", "about")


def correct(
    person: Person, outcome: str, neighbours: Contacts, by: User | None, *, in_place: bool = False
) -> Report:
    """Supersede what counts for `person`. Everyone still named keeps their position and coins.

    `in_place` says that `neighbours` is already laid out position by position.
    """
    study = person.study
    if outcome != Outcome.COMPLETE and any(neighbours):
        raise InputError(_("Only a complete interview can name people. Empty the list first."))
    if study.mode == Study.Mode.NAMES:
        neighbours = [entry or "" for entry in neighbours]
    with changing(study) as revision:
        subject = _subject(person)
        already = set(subject.report.contacts or []) if subject.report else set()
        named = {entry for entry in neighbours if entry}
        if unknown := named - already - set(people_by_id(study, named)):
            raise InputError(_("No one on the roster has the id “%(id)s”.") % {"id": min(unknown)})
        contacts = neighbours if outcome in ANSWERED else None
        report = _supersede(subject, outcome, contacts, revision, in_place=in_place)
        audit(study, by, "report.correct", person=subject.number, report=report.pk)
    return report


def use_report(report: Report, by: User | None, person: Person | None = None) -> None:
    """Let a flagged report count: for `person`, where it named the wrong respondent."""
    with changing(report.study) as revision:
        report.refresh_from_db()
        if report.erased or Flag.UNREADABLE in report.flags:
            raise InputError(_("This report holds no answers that could be used."))
        if (respondent := person or report.person) is None:
            raise InputError(_("Say who on the roster the respondent is."))
        subject = _subject(respondent)
        if respondent != report.person:
            _supersede(subject, report.outcome, report.contacts, revision, like=report)
            # Should they withdraw, the report as it was sent must be erased with its copy.
            Report.objects.filter(pk=report.pk, person=None).update(person=subject)
        elif subject.report and subject.report.roster_id == report.roster_id:
            if subject.report != report:
                _supersede(subject, report.outcome, report.contacts, revision, like=report)
        else:
            # What counted, if anything, was given under another id, and stays with that one.
            keep_for_undo(subject, revision - 1)
            set_counted_report(report, subject, revision)
        _close(report)
        audit(report.study, by, "report.use", person=subject.number, report=report.pk)


def identify(report: Report, unknown: str, person: Person, by: User | None) -> None:
    """Say who was meant by an id that is not on the roster: the respondent, or someone named."""
    if report.person is None:
        use_report(report, by, person)
        return
    with changing(report.study):
        counting = _subject(report.person).report
        listed = (counting and counting.contacts) or []
        if unknown not in listed:
            raise InputError(_("The answers that count no longer hold that id."))
        contacts = [person.roster_id if entry == unknown else entry for entry in listed]
        correct(report.person, Outcome.COMPLETE, contacts, by, in_place=True)


def leave_report(report: Report, by: User | None) -> None:
    """Take a report out of the queue, counting or not as it is now."""
    with changing(report.study):
        _close(report)
        audit(report.study, by, "report.leave", report=report.pk)


def revisit(person: Person, by: User | None) -> None:
    """Send someone to try once more a person who did not respond."""
    with changing(person.study) as revision:
        subject, plan = _subject(person), required_plan(person.study)
        assignment = getattr(subject, "assignment", None)
        if subject.state != Person.State.UNREACHABLE or assignment is None:
            raise InputError(
                _("Only someone who was assigned and did not respond can be revisited.")
            )
        clear_counted_report(subject, revision)
        if issue(plan, [Wanted(subject.number, assignment.reason, assignment.wave)]):
            raise InputError(
                _("The limit on interviews has no room. Raise it with a top-up first.")
            )
        # An offline phone has given the old place to someone else, so this is one more.
        plan.shares.filter(pk=assignment.share_id).exclude(token=None).update(size=F("size") + 1)
        audit(person.study, by, "person.revisit", person=subject.number)


def give_up(person: Person, by: User | None) -> None:
    """Count someone who is still to be visited as not responding, so that their place is free."""
    with changing(person.study) as revision:
        subject = _subject(person)
        assignment = getattr(subject, "assignment", None)
        if assignment is None or assignment.status != Assignment.Status.OPEN:
            raise InputError(_("This person is on nobody's list."))
        if assignment.follow_up and subject.report and subject.report.contacts is not None:
            known, plan = subject.report.contacts, required_plan(person.study)
            asked = positions_to_trace(plan, subject.report.roster_id, len(known))
            contacts = followed_up(known, [], asked)
            _supersede(subject, subject.report.outcome, contacts, revision, in_place=True)
            Assignment.objects.filter(pk=assignment.pk).update(given=None)
        else:
            _supersede(subject, Outcome.ABSENT, None, revision)
        audit(person.study, by, "person.give_up", person=subject.number)


def void(person: Person, by: User | None, revisit: bool = True) -> None:
    """Stop an interview from counting, as if it had not been made. Its reports stay in the log.

    The place is free again. With `revisit` the person keeps it; without, the plan decides.
    """
    with changing(person.study) as revision:
        subject = _subject(person)
        if (voided := subject.report) is None:
            raise InputError(_("No report counts for this person, so there is nothing to void."))
        assignment = getattr(subject, "assignment", None)
        rows = [subject, *subject.duplicates.all()]
        for report in person.study.reports.filter(person__in=rows, roster_id=voided.roster_id):
            if report.counted_at != 0 or report == voided:
                report.flags, report.needs_review = sorted({*report.flags, Flag.VOID}), False
                report.save(update_fields=["flags", "needs_review"])
        clear_counted_report(subject, revision)
        subject.refresh_from_db()
        recount(subject, revision)
        if assignment and revisit:
            plan = required_plan(person.study)
            wanted = [Wanted(subject.number, assignment.reason, assignment.wave)]
            if assignment.status == Assignment.Status.DONE:
                issue_within_shares(plan, wanted, {})
            else:
                issue(plan, wanted)
        audit(person.study, by, "report.void", person=subject.number, report=voided.pk)


def _subject(person: Person) -> Person:
    """Whoever `person` now stands for, read under the lock."""
    subject = kept_person(Person.objects.get(pk=person.pk))
    if subject.removed:
        raise InputError(_("This person was taken off the roster. Put them back first."))
    if subject.withdrawn:
        raise InputError(_("This person has withdrawn, so nothing can be recorded about them."))
    return subject


def _supersede(
    subject: Person,
    outcome: str,
    contacts: Contacts | None,
    revision: int,
    *,
    in_place: bool = False,
    like: Report | None = None,
) -> Report:
    """Store a report of the desk's own. A copy takes its other answers from `like`."""
    earlier = subject.report
    # A list is corrected for whoever gave it. Anything else is new, and is the kept person's.
    inherits = (
        earlier
        and earlier.contacts is not None
        and (like is None or like.roster_id == earlier.roster_id)
    )
    whose = (
        like.roster_id
        if like and like.person in (subject, *subject.duplicates.all())
        else subject.roster_id
    )
    keep_for_undo(subject, revision - 1)
    copied = {key: like.payload[key] for key in _ANSWERS if like and key in like.payload}
    if earlier and earlier.contacts and contacts and not in_place:
        contacts = corrected(earlier.contacts, contacts)
    if earlier:
        _close(earlier)
    # Whatever is still unknown in the new list keeps it in the queue.
    named = {entry for entry in contacts or [] if entry}
    unknown = len(people_by_id(subject.study, named)) < len(named)
    identity = uuid.uuid4()
    report = Report.objects.create(
        study=subject.study,
        uuid=identity,
        # No one sends this report, so no retry has to match it.
        digest=secrets.token_hex(32),
        payload=copied
        | {
            "uuid": str(identity),
            "person": subject.roster_id,
            "outcome": outcome,
            "neighbours": contacts or [],
        },
        source=Report.Source.DESK,
        roster_id=earlier.roster_id if earlier and inherits else whose,
        person=subject,
        outcome=outcome,
        contacts=contacts,
        supersedes=earlier,
        flags=[Flag.UNKNOWN_NEIGHBOUR] if unknown else [],
        needs_review=unknown,
    )
    set_counted_report(report, subject, revision)
    return report


def _close(report: Report) -> None:
    Report.objects.filter(pk=report.pk).update(needs_review=False)
