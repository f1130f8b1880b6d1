"""What one report amounts to: whom it counts for, what it supersedes, and what needs review."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils import translation

from surveyplan.fieldwork.plans.opening import has_room, positions_given
from surveyplan.fieldwork.plans.shares import HOLDS_A_PLACE, claim_place
from surveyplan.fieldwork.reports.absences import record_absence
from surveyplan.fieldwork.reports.chains import relink
from surveyplan.fieldwork.reports.contacts import Contacts, corrected, followed_up
from surveyplan.fieldwork.reports.counted import HARMLESS_FLAGS, place_holder
from surveyplan.fieldwork.reports.payloads import NOTHING_KEPT, Receipt, Sent
from surveyplan.fieldwork.reports.write_batch import WriteBatch
from surveyplan.models import Assignment, Enumerator, Flag, Outcome, Person, Report, Study
from surveyplan.studies.identity.people import kept_person


@dataclass(frozen=True)
class Intake:
    """Takes in the reports of one sender."""

    study: Study
    enumerator: Enumerator | None
    source: str
    flags: Sequence[str]
    language: str | None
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
            counted_at=0,
        )
        if report.person and report.person.withdrawn and not report.person.removed:
            report.empty()
            self.writes.store(report)
            return Receipt(uuid, "accepted", self._in_words([NOTHING_KEPT]))
        self._add_people(sent, report)
        if report.contacts is not None:
            if self.study.mode == Study.Mode.NAMES:
                report.contacts = [entry or "" for entry in report.contacts]
            report.named = len(report.contacts)
        self._judge(sent, report)
        if not report.flags:
            return Receipt(uuid, "accepted")
        return Receipt(uuid, "flagged", self._in_words([Flag(flag).label for flag in report.flags]))

    def _in_words(self, sentences: Sequence[Any]) -> str:
        """A shared commit runs in the thread of another sender, who may read another language."""
        with translation.override(self.language):
            return " ".join(map(str, sentences))

    def _add_people(self, sent: Sent, report: Report) -> None:
        namer = report.person
        for entry in sent.added:
            site = entry.get("site") or (namer.site if namer else "")
            attributes = {key: cell for key, cell in entry.get("attributes", {}).items() if cell}
            self.writes.add_person(entry["id"], entry["name"], site, attributes, namer)
        if report.person is None and sent.added:
            report.person = self.writes.person(sent.person)
        for roster_id in self.writes.erased:
            report.forget(roster_id)

    def _judge(self, sent: Sent, report: Report) -> None:
        # Whom it counts for: a phone that was offline during a merge still uses the old id.
        subject = report.person and kept_person(report.person)
        if subject and subject.report:
            self._link_correction(sent, report, subject.report)
        report.flags = [*self.flags, *self._doubts(report, subject)]
        if subject and HARMLESS_FLAGS.issuperset(report.flags):
            assignment = getattr(subject, "assignment", None)
            held = assignment and assignment.status in HOLDS_A_PLACE
            if not (held or self._finds_place(report, subject)):
                report.flags.append(Flag.OVER_LIMIT)
        report.needs_review = bool(report.flags)
        self.writes.store(report)
        if subject is None:
            return
        if HARMLESS_FLAGS.issuperset(report.flags):
            self._count(sent, report, subject)
        if subject.report_id and not report.variant:
            self.writes.flush()
            relink(report, subject, self.writes.revision, self._finds_place)

    def _link_correction(self, sent: Sent, report: Report, earlier: Report) -> None:
        if sent.supersedes == earlier.uuid and earlier.enumerator == self.enumerator:
            if report.contacts is not None:
                report.contacts = corrected(earlier.contacts or [], report.contacts)
            report.supersedes, report.roster_id = earlier, earlier.roster_id

    def _doubts(self, report: Report, subject: Person | None) -> list[Flag]:
        doubts = [Flag.SAME_UUID] if report.variant else []
        if subject is None or report.person is None:
            doubts.append(Flag.UNKNOWN_PERSON)
        elif subject.withdrawn:
            doubts.append(Flag.REMOVED)
        else:
            assignment = getattr(subject, "assignment", None)
            awaited = assignment and assignment.follow_up
            if subject.report_id and not (report.supersedes or awaited or report.variant):
                doubts.append(Flag.SECOND_REPORT)
            known = self._may_visit(subject) or self._may_visit(report.person)
            if not (known or (not report.variant and self._claim(report.person))):
                doubts.append(Flag.UNASSIGNED)
            if not report.supersedes and (whose := self._outdated(subject)):
                report.person, report.roster_id = whose, whose.roster_id
                doubts.append(Flag.OUTDATED)
        if self.writes.strangers({entry for entry in report.contacts or [] if entry}):
            doubts.append(Flag.UNKNOWN_NEIGHBOUR)
        return doubts

    def _may_visit(self, person: Person) -> bool:
        if self.enumerator is None:
            return True
        assignment = getattr(person, "assignment", None)
        return assignment is not None and self.enumerator.pk in (
            assignment.enumerator_id,
            *assignment.former_enumerators,
        )

    def _claim(self, person: Person) -> bool:
        """An offline phone chooses its own leads, so the report is the first word of the visit."""
        plan = self.writes.plan
        if plan is None or plan.way != plan.Way.OFFLINE or self.enumerator is None:
            return False
        self.writes.flush()
        return claim_place(plan, self.enumerator, person)

    def _finds_place(self, report: Report, subject: Person) -> bool:
        """A refusal frees its place, which may be gone when it is corrected into an interview."""
        if report.contacts is None or self.enumerator is None:
            return True
        plan = self.writes.plan
        if plan is None or not plan.by_site:
            return True
        self.writes.flush()
        own = Assignment.objects.filter(person=place_holder(report, subject))
        freed = own.exclude(status__in=HOLDS_A_PLACE).first()
        if freed is None:
            return True
        found = has_room(plan, freed.share)
        self.writes.took_a_place |= found
        return found

    def _outdated(self, subject: Person) -> Person | None:
        """Whose list went out to be followed up, if that no longer counts for `subject`."""
        assignment = getattr(subject, "assignment", None)
        follows = assignment and assignment.given and assignment.given["follows"]
        if follows and not (subject.report and subject.report.roster_id == follows):
            return self.study.people.filter(roster_id=follows, withdrawn=False).first() or subject
        return None

    def _count(self, sent: Sent, report: Report, subject: Person) -> None:
        assignment, earlier = getattr(subject, "assignment", None), subject.report
        absent = report.outcome == Outcome.ABSENT and not report.supersedes
        if absent and not (assignment and self._is_last_visit(assignment, sent)):
            return
        self.writes.set_counted_report(report, subject)
        if not (assignment and assignment.follow_up and earlier and earlier.contacts is not None):
            return
        follow_up = Assignment.objects.filter(pk=assignment.pk)
        if report.supersedes is None:
            report.contacts = self._filled(earlier.contacts, report.contacts or [], assignment)
            report.supersedes, report.roster_id = earlier, earlier.roster_id
            follow_up.update(given=None)
        elif report.contacts is not None:
            # A correction of the first interview is not the follow-up, which is still to be made.
            self.writes.flush()
            follow_up.update(status=Assignment.Status.OPEN, follow_up=True)

    def _is_last_visit(self, assignment: Assignment, sent: Sent) -> bool:
        plan = self.writes.plan
        return plan is not None and record_absence(plan, assignment, sent, self.source)

    def _filled(self, known: Contacts, told: Contacts, assignment: Assignment) -> Contacts:
        """Only a position that the field was given can have been asked in vain."""
        filled, plan = followed_up(known, told, []), self.writes.plan
        # Where nothing says what was given, a list that adds anything speaks for itself.
        if plan is None or (assignment.given is None and filled != known):
            return filled
        return followed_up(known, told, positions_given(assignment, plan, len(known)))
