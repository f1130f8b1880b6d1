"""Taking in the reports of visits. Every channel reaches this through `record_reports`."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.fieldwork.reports.absences import note_absence
from surveyplan.fieldwork.reports.payloads import Moment, Receipt, digest_of
from surveyplan.models import Enumerator, Flag, Study
from surveyplan.models.visits import Visit, VisitOutcome, VisitReport
from surveyplan.studies.audit import audit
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


def record_visit_reports(
    study: Study,
    payloads: Sequence[dict[str, Any]],
    *,
    enumerator: Enumerator | None,
    source: str,
    by: User | None,
) -> list[Receipt]:
    """With no `enumerator` the reports are the coordinator's own, and may be on any visit."""
    receipts = []
    with locked(study):
        for payload in payloads:
            try:
                receipts.append(_take(study, payload, enumerator, source))
            except InputError as error:
                receipts.append(Receipt.rejection(payload, error))
        if by and (stored := sum(each.status in ("accepted", "flagged") for each in receipts)):
            audit(study, by, "visits.record", source=source, reports=stored)
    return receipts


def _take(
    study: Study, payload: dict[str, Any], enumerator: Enumerator | None, source: str
) -> Receipt:
    sent = VisitReportSerializer(data=payload)
    if not sent.is_valid():
        raise InputError(first_problem(sent.errors))
    fields, uuid, digest = sent.validated_data, str(payload["uuid"]), digest_of(payload)
    copies = study.visit_reports.filter(uuid=fields["uuid"]).values_list("digest", "erased")
    if any(erased or digest == stored for stored, erased in copies):
        return Receipt(uuid, "duplicate")
    visit = _visit_of(study, fields["visit"], enumerator)
    report = VisitReport(
        study=study,
        visit=visit,
        uuid=fields["uuid"],
        digest=digest,
        payload=payload,
        enumerator=enumerator,
        source=source,
        outcome=fields["outcome"],
    )
    if visit.person.withdrawn and not visit.person.removed:
        report.empty()
        report.save()
        return Receipt(uuid, "accepted", "This person has withdrawn, so nothing was kept.")
    doubts = [str(Flag.SAME_UUID.label)] if copies else []
    if report.outcome == VisitOutcome.COMPLETE:
        reading = read_values(visit.form.questionnaire["questions"], payload.get("values"))
        report.values = reading.values
        required = {q["id"] for q in visit.form.questionnaire["questions"] if q.get("required")}
        doubts += [f"{key}: {text}" for key, text in reading.problems.items() if key in required]
    report.save()
    if doubts:
        return Receipt(uuid, "flagged", " ".join([*doubts, "It does not count."]))
    _count(report, visit, fields)
    return Receipt(uuid, "accepted")


def _visit_of(study: Study, pk: int, enumerator: Enumerator | None) -> Visit:
    visit = study.visits.select_related("form", "person", "report").filter(pk=pk).first()
    if visit is None or (
        enumerator and enumerator.pk not in (visit.enumerator_id, *visit.former_enumerators)
    ):
        raise InputError(f"Visit {pk} is not on your list, and never was.")
    return visit


def _count(report: VisitReport, visit: Visit, fields: dict[str, Any]) -> None:
    """The newest answer counts, unless its own correction came in before it."""
    earlier = visit.report
    if earlier and earlier.payload.get("supersedes") == str(report.uuid):
        return
    corrects = report.enumerator is None or (
        earlier is not None and report.payload.get("supersedes") == str(earlier.uuid)
    )
    if report.outcome == VisitOutcome.ABSENT:
        if visit.status != Visit.Status.OPEN:
            return
        come_back = fields.get("come_back")
        counts = note_absence(
            visit, fields.get("started_at"), come_back, report.payload.get("note")
        )
        if not counts or come_back or visit.absences < MOST_ABSENCES:
            return
    elif earlier and earlier.outcome in _MET and not (report.outcome in _MET or corrects):
        return
    answered = report.outcome == VisitOutcome.COMPLETE
    visit.status, visit.report = Visit.Status.DONE if answered else Visit.Status.NO_RESPONSE, report
    visit.save(update_fields=["status", "report"])
