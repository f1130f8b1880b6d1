"""The one way in for reports: from phones, ODK Collect, paper and imported files.

Taking a batch in costs a fixed number of indexed queries. The replay that turns it into new
assignments waits until someone asks for those.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection
from django.db.models import F

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import positions_to_trace
from surveyplan.fieldwork.reports.contacts import corrected, followed_up
from surveyplan.fieldwork.reports.group_commit import GroupCommit
from surveyplan.fieldwork.reports.payloads import Sent, read_payload
from surveyplan.fieldwork.reports.write_batch import WriteBatch
from surveyplan.models import Assignment, Enumerator, Flag, Outcome, Person, Report, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import next_number

STATUSES = ("accepted", "duplicate", "flagged", "rejected")
#: A report with no flags but these counts while it waits for review.
HARMLESS_FLAGS = {Flag.UNKNOWN_NEIGHBOUR, Flag.OLD_FORM}


@dataclass(frozen=True)
class Receipt:
    """What became of one report. With any status but `rejected`, it is safely stored."""

    uuid: str | None
    status: str
    reason: str = ""


def record_reports(
    study: Study,
    payloads: Sequence[Any],
    *,
    enumerator: Enumerator | None = None,
    source: str = Report.Source.API,
    by: User | None = None,
    flags: Sequence[str] = (),
) -> list[Receipt]:
    """Store each payload that can be read, and give a receipt for every one, in order.

    With no `enumerator` the reports are the coordinator's own, and may be on anyone on the roster.
    """
    read = [_read(payload) for payload in payloads]
    if all(isinstance(sent, Receipt) for sent in read):
        return [sent for sent in read if isinstance(sent, Receipt)]
    upload = _Upload(study, read, enumerator, source, by, flags)
    # A caller's own transaction must hold its reports and no one else's.
    return _store([upload])[0] if connection.in_atomic_block else _group(study.pk).join(upload)


@dataclass(frozen=True)
class _Upload:
    study: Study
    read: list[Sent | Receipt]
    enumerator: Enumerator | None
    source: str
    by: User | None
    flags: Sequence[str]


@lru_cache(maxsize=256)
def _group(study_id: UUID) -> GroupCommit[_Upload, list[Receipt]]:
    return GroupCommit(_store)


def _store(uploads: Sequence[_Upload]) -> list[list[Receipt]]:
    """Take in uploads to one study, in one transaction."""
    study = uploads[0].study
    batch = [sent for upload in uploads for sent in upload.read if isinstance(sent, Sent)]
    answers = []
    with changing(study, roster=any(sent.added for sent in batch)) as revision:
        writes = WriteBatch(study, revision, batch)
        for upload in uploads:
            take = _Intake(study, upload.enumerator, upload.source, upload.flags, writes).take
            receipts = [take(sent) if isinstance(sent, Sent) else sent for sent in upload.read]
            stored = sum(receipt.status in ("accepted", "flagged") for receipt in receipts)
            # A device's reports need no entry: the reports are their own log.
            if upload.by and stored:
                audit(study, upload.by, "reports.record", source=upload.source, reports=stored)
            answers.append(receipts)
        writes.flush()
    return answers


def _read(payload: Any) -> Sent | Receipt:
    try:
        return read_payload(payload)
    except InputError as error:
        uuid = payload.get("uuid") if isinstance(payload, dict) else None
        echo = uuid.encode(errors="replace").decode() if isinstance(uuid, str) else None
        return Receipt(echo, "rejected", str(error))


@dataclass(frozen=True)
class _Intake:
    study: Study
    enumerator: Enumerator | None
    source: str
    flags: Sequence[str]
    writes: WriteBatch

    def take(self, sent: Sent) -> Receipt:
        uuid = str(sent.payload["uuid"])
        copies = self.writes.copies[sent.uuid]
        if any(erased or digest == sent.digest for digest, erased in copies):
            return Receipt(uuid, "duplicate")
        report = Report(
            study=self.study,
            uuid=sent.uuid,
            digest=sent.digest,
            variant=bool(copies),
            payload=sent.payload,
            enumerator=self.enumerator,
            source=self.source,
            roster_id=sent.person,
            person=self.writes.person(sent.person),
            outcome=sent.outcome,
            contacts=sent.neighbours,
            seconds=sent.seconds,
        )
        if report.person and report.person.withdrawn:
            report.empty()
            self.writes.store(report)
            return Receipt(uuid, "accepted", "This person has withdrawn, so nothing was kept.")
        if sent.added:
            self._add_people(sent, report)
        if report.contacts is not None:
            if self.study.mode == Study.Mode.NAMES:
                report.contacts = [entry or "" for entry in report.contacts]
            report.named = len(report.contacts)

        # Whom it counts for: a phone that was offline during a merge still uses the old id.
        subject = report.person and kept_person(report.person)
        if subject and subject.report:
            self._link_to_earlier(sent, report, subject, subject.report)
        report.flags = [*self.flags, *self._doubts(report, subject)]
        report.needs_review = bool(report.flags)
        self.writes.store(report)
        if subject and HARMLESS_FLAGS.issuperset(report.flags):
            self._count(report, subject)
        reason = " ".join(Flag(flag).label for flag in report.flags)
        return Receipt(uuid, "flagged" if report.flags else "accepted", reason)

    def _add_people(self, sent: Sent, report: Report) -> None:
        for entry in sent.added:
            person = self.writes.person(entry["id"])
            if person is None:
                person = self.study.people.create(
                    number=next_number(self.study),
                    roster_id=entry["id"],
                    name=entry["name"],
                    site=entry.get("site") or (report.person.site if report.person else ""),
                    attributes={k: v for k, v in entry.get("attributes", {}).items() if v},
                    added=True,
                    unconfirmed=True,
                    revision=self.writes.revision,
                )
            elif person.withdrawn:
                report.forget_added(person.roster_id)
            if person.roster_id == sent.person:
                report.person = person

    def _link_to_earlier(
        self, sent: Sent, report: Report, subject: Person, earlier: Report
    ) -> None:
        """Let the report supersede the one that counts, if it is a follow-up or a correction."""
        assignment = getattr(subject, "assignment", None)
        if assignment and assignment.follow_up and earlier.contacts is not None:
            if report.outcome == Outcome.ABSENT and not self._is_last_visit(assignment):
                return
            asked = positions_to_trace(self.study.plan, earlier.roster_id, len(earlier.contacts))
            report.contacts = followed_up(earlier.contacts, report.contacts or [], asked)
        elif sent.supersedes == earlier.uuid and earlier.enumerator == self.enumerator:
            if report.contacts is not None:
                report.contacts = corrected(earlier.contacts or [], report.contacts)
        else:
            return
        report.supersedes, report.roster_id = earlier, earlier.roster_id

    def _doubts(self, report: Report, subject: Person | None) -> list[Flag]:
        doubts = [Flag.SAME_UUID] if report.variant else []
        if subject is None:
            doubts.append(Flag.UNKNOWN_PERSON)
        else:
            assignment = getattr(subject, "assignment", None)
            awaited = assignment and assignment.follow_up
            if subject.report_id and not (report.supersedes or awaited or report.variant):
                doubts.append(Flag.SECOND_REPORT)
            if not (self._may_visit(subject) or self._may_visit(report.person)):
                doubts.append(Flag.UNASSIGNED)
        if self.writes.strangers({entry for entry in report.contacts or [] if entry}):
            doubts.append(Flag.UNKNOWN_NEIGHBOUR)
        return doubts

    def _may_visit(self, person: Person | None) -> bool:
        if self.enumerator is None:
            return True
        assignment = getattr(person, "assignment", None)
        return assignment is not None and self.enumerator.pk in (
            assignment.enumerator_id,
            *assignment.former_enumerators,
        )

    def _count(self, report: Report, subject: Person) -> None:
        if report.outcome == Outcome.ABSENT and not report.supersedes:
            assignment = getattr(subject, "assignment", None)
            if assignment is None:
                return
            Assignment.objects.filter(pk=assignment.pk).update(absences=F("absences") + 1)
            if not self._is_last_visit(assignment):
                return
        self.writes.set_counted_report(report, subject)

    def _is_last_visit(self, assignment: Assignment) -> bool:
        return assignment.absences + 1 >= self.study.plan.visits
