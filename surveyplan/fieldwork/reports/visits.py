"""Taking in the reports of visits. Every channel reaches this through `record_reports`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.fieldwork.reports.absences import note_absence
from surveyplan.fieldwork.reports.payloads import NOTHING_KEPT, Moment, Receipt, digest_of
from surveyplan.models import Enumerator, Flag, Study
from surveyplan.models.visits import Visit, VisitOutcome, VisitReport
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import slices, update_rows
from surveyplan.studies.questions.values import read_values
from surveyplan.studies.revisions import locked

#: How often someone is found absent before they count as not found.
MOST_ABSENCES = 3
#: What the person said themselves, which no failure to find them overrides.
_MET = (VisitOutcome.COMPLETE, VisitOutcome.REFUSED)


class VisitReportSerializer(serializers.Serializer[Any]):
    """Further keys, such as `note` and `language`, are kept as sent."""

    kind = serializers.ChoiceField(["visit"])
    uuid = serializers.UUIDField(help_text="Made by the sender. A retry repeats it.")
    visit = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    outcome = serializers.ChoiceField(VisitOutcome.choices)
    values = serializers.JSONField(required=False, help_text="The answers, by question id.")
    started_at = Moment(required=False, allow_null=True)
    come_back = Moment(required=False, allow_null=True)


# Building a serializer costs more than running it, and `run_validation` keeps no state.
_REPORT = VisitReportSerializer()


def record_visit_reports(
    study: Study,
    payloads: Sequence[dict[str, Any]],
    *,
    enumerator: Enumerator | None,
    source: str,
    by: User | None,
) -> list[Receipt]:
    """With no `enumerator` the reports are the coordinator's own, and may be on any visit."""
    read = [_read(payload) for payload in payloads]
    with locked(study):
        batch = _Batch(study, [sent for sent in read if isinstance(sent, dict)], enumerator, source)
        receipts = [batch.take(sent) if isinstance(sent, dict) else sent for sent in read]
        batch.write()
        if by and batch.reports:
            audit(study, by, "visits.record", source=source, reports=len(batch.reports))
    return receipts


def _read(payload: dict[str, Any]) -> dict[str, Any] | Receipt:
    try:
        return _REPORT.run_validation(payload) | {"payload": payload, "digest": digest_of(payload)}
    except serializers.ValidationError as error:
        return Receipt.rejection(payload, InputError(first_problem(error.detail)))
    except InputError as error:
        return Receipt.rejection(payload, error)


class _Batch:
    """Reads ahead and writes behind, so that only an absence costs a query of its own."""

    def __init__(
        self, study: Study, sent: list[dict[str, Any]], enumerator: Enumerator | None, source: str
    ) -> None:
        self.study, self.enumerator, self.source = study, enumerator, source
        visits = study.visits.select_related("person", "report").prefetch_related("form")
        self.visits = visits.in_bulk({each["visit"] for each in sent})
        self.copies: defaultdict[UUID, list[tuple[str, bool]]] = defaultdict(list)
        for uuids in slices([each["uuid"] for each in sent]):
            stored = study.visit_reports.filter(uuid__in=uuids)
            for uuid, digest, erased in stored.values_list("uuid", "digest", "erased"):
                self.copies[uuid].append((digest, erased))
        self.reports: list[VisitReport] = []
        self.ended: dict[Visit, VisitReport] = {}

    def take(self, sent: dict[str, Any]) -> Receipt:
        uuid, copies = str(sent["payload"]["uuid"]), self.copies[sent["uuid"]]
        if any(erased or digest == sent["digest"] for digest, erased in copies):
            return Receipt(uuid, "duplicate")
        visit, sender = self.visits.get(sent["visit"]), self.enumerator
        if visit is None or (
            sender and sender.pk not in (visit.enumerator_id, *visit.former_enumerators)
        ):
            return Receipt(uuid, "rejected", _("That visit is not on your list, and never was."))
        fields = {name: sent[name] for name in ("uuid", "digest", "payload", "outcome")}
        report = VisitReport(
            study=self.study, visit=visit, enumerator=sender, source=self.source, **fields
        )
        doubts = [str(Flag.SAME_UUID.label)] if copies else []
        self.reports.append(report)
        copies.append((report.digest, False))
        if visit.person.withdrawn and not visit.person.removed:
            report.empty()
            return Receipt(uuid, "accepted", str(NOTHING_KEPT))
        if report.outcome == VisitOutcome.COMPLETE:
            questions = visit.form.questionnaire["questions"]
            reading = read_values(questions, sent["payload"].get("values"))
            report.values = reading.values
            required = {question["id"] for question in questions if question.get("required")}
            doubts += [f"{key}: {why}" for key, why in reading.problems.items() if key in required]
        if doubts:
            return Receipt(uuid, "flagged", " ".join([*doubts, _("It does not count.")]))
        if _ends(report, visit, sent):
            answered = report.outcome == VisitOutcome.COMPLETE
            visit.status = Visit.Status.DONE if answered else Visit.Status.NO_RESPONSE
            visit.report = self.ended[visit] = report
        return Receipt(uuid, "accepted")

    def write(self) -> None:
        VisitReport.objects.bulk_create(self.reports, batch_size=500)
        rows = [(str(visit.status), report.pk, visit.pk) for visit, report in self.ended.items()]
        update_rows(Visit, ["status", "report"], rows)


def _ends(report: VisitReport, visit: Visit, sent: dict[str, Any]) -> bool:
    """Whether it is the report that counts: the newest is, unless its correction came first."""
    earlier = visit.report
    if earlier and earlier.payload.get("supersedes") == str(report.uuid):
        return False
    if report.outcome == VisitOutcome.ABSENT:
        if visit.status != Visit.Status.OPEN:
            return False
        come_back = sent.get("come_back")
        counts = note_absence(visit, sent.get("started_at"), come_back, report.payload.get("note"))
        return counts and not come_back and visit.absences >= MOST_ABSENCES
    if earlier is None or report.outcome in _MET or earlier.outcome not in _MET:
        return True
    return report.enumerator is None or report.payload.get("supersedes") == str(earlier.uuid)
