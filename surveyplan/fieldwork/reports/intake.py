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
from django.utils.translation import get_language

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import positions_to_trace
from surveyplan.fieldwork.reports.group_commit import GroupCommit
from surveyplan.fieldwork.reports.judging import Intake
from surveyplan.fieldwork.reports.payloads import Receipt, Sent, read_payload
from surveyplan.fieldwork.reports.visits import record_visit_reports
from surveyplan.fieldwork.reports.write_batch import WriteBatch
from surveyplan.models import Enumerator, Report, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing

STATUSES = ("accepted", "duplicate", "flagged", "rejected")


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
    visits = list(filter(_is_visit, payloads))
    sender: dict[str, Any] = {"enumerator": enumerator, "source": source, "by": by}
    of_visits = iter(record_visit_reports(study, visits, **sender) if visits else ())
    read = [next(of_visits) if _is_visit(payload) else _read(payload) for payload in payloads]
    if all(isinstance(sent, Receipt) for sent in read):
        return [sent for sent in read if isinstance(sent, Receipt)]
    upload = _Upload(study, read, enumerator, source, by, flags, get_language())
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
    language: str | None


@lru_cache(maxsize=256)
def _group(study_id: UUID) -> GroupCommit[_Upload, list[Receipt]]:
    return GroupCommit(_store)


def _store(uploads: Sequence[_Upload]) -> list[list[Receipt]]:
    """Take in uploads to one study, in one transaction."""
    study = uploads[0].study
    batch = [sent for upload in uploads for sent in upload.read if isinstance(sent, Sent)]
    answers = []
    with changing(study, roster=any(sent.added for sent in batch), upload=True) as revision:
        writes = WriteBatch(study, revision, batch)
        for upload in uploads:
            sender = upload.enumerator, upload.source, upload.flags, upload.language
            take = Intake(study, *sender, writes).take
            receipts = [take(sent) if isinstance(sent, Sent) else sent for sent in upload.read]
            stored = sum(
                isinstance(sent, Sent) and receipt.status != "duplicate"
                for sent, receipt in zip(upload.read, receipts, strict=True)
            )
            # A device's reports need no entry: the reports are their own log.
            if upload.by and stored:
                audit(study, upload.by, "reports.record", source=upload.source, reports=stored)
            answers.append(receipts)
        writes.flush()
        if _unsettles(writes, batch):
            Study.objects.filter(pk=study.pk).update(desk_revision=revision)
    return answers


def _unsettles(writes: WriteBatch, batch: Sequence[Sent]) -> bool:
    """Whether the reports can change more than their own sites' next leads."""
    if writes.took_a_place:
        return True
    adds = any(sent.added for sent in batch)
    coins = writes.study.mode == Study.Mode.COINS
    if not ((adds or coins) and (plan := writes.plan) and plan.by_site):
        return False
    if adds and (plan.population or plan.shares.filter(exhausted=True).exists()):
        return True
    # A position that comes up but was not identified calls for a follow-up.
    return coins and any(
        sent.neighbours[at] is None
        for sent in batch
        if sent.neighbours
        for at in positions_to_trace(plan, sent.person, len(sent.neighbours))
    )


def _is_visit(payload: Any) -> bool:
    """An invitation or a follow-up of a campaign, which is no interview."""
    return isinstance(payload, dict) and payload.get("kind") == "visit" and "visit" in payload


def _read(payload: Any) -> Sent | Receipt:
    try:
        return read_payload(payload)
    except InputError as error:
        return Receipt.rejection(payload, error)
