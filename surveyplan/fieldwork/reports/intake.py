"""The one way in for reports: from phones, ODK Collect, paper and imported files.

Taking a batch in costs a fixed number of indexed queries. The replay that turns it into new
assignments waits until someone asks for those.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection
from django.utils.translation import get_language

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import positions_to_trace
from surveyplan.fieldwork.reports.group_commit import GroupCommit, Write, turn_among_processes
from surveyplan.fieldwork.reports.judging import Intake
from surveyplan.fieldwork.reports.payloads import Receipt, Sent, read_payload
from surveyplan.fieldwork.reports.visits import record_visit_reports
from surveyplan.fieldwork.reports.write_batch import WriteBatch
from surveyplan.models import Enumerator, Report, Study, Token
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing
from surveyplan.studies.tokens import find_tokens, secret_digest, study_of_device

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
    return _submit(study.pk, _Upload(read, study, enumerator, source, by, flags))[1]


def record_device_reports(
    secret: str, payloads: Sequence[Any]
) -> tuple[Token, list[Receipt]] | None:
    """The same for a device's interviews, with its token checked inside the shared commit.

    None, with nothing stored, unless that is what they are and the token is known and still good.
    """
    study_id = study_of_device(digest := secret_digest(secret))
    if study_id is None or any(map(_is_visit, payloads)):
        return None
    read = [_read(payload) for payload in payloads]
    if all(isinstance(sent, Receipt) for sent in read):
        return None
    try:
        token, receipts = _submit(study_id, _Upload(read, digest=digest))
    except Study.DoesNotExist:
        return None
    return (token, receipts) if token else None


@dataclass
class _Upload:
    read: list[Sent | Receipt]
    study: Study | None = None
    enumerator: Enumerator | None = None
    source: str = Report.Source.API
    by: User | None = None
    flags: Sequence[str] = ()
    #: Of a device's token, which then gives the study and the enumerator.
    digest: str = ""
    language: str | None = field(default_factory=get_language)


_Stored = tuple[Token | None, list[Receipt]]


def _submit(study_id: UUID, upload: _Upload) -> _Stored:
    # A caller's own transaction must hold its reports and no one else's.
    group = _group(study_id)
    return group.alone(upload) if connection.in_atomic_block else group.join(upload)


@lru_cache(maxsize=256)
def _group(study_id: UUID) -> GroupCommit[_Upload, _Stored]:
    study = Study(pk=study_id)

    @contextmanager
    def begin() -> Iterator[Write[_Upload, _Stored]]:
        with turn_among_processes(), changing(study, upload=True) as revision:
            yield partial(_store, revision)

    return GroupCommit(begin)


def _store(revision: int, uploads: Sequence[_Upload]) -> list[_Stored]:
    """Take in uploads to one study, under its lock."""
    tokens = find_tokens([upload.digest for upload in uploads if upload.digest])
    for upload in uploads:
        if upload.digest:
            token = tokens.get(upload.digest)
            upload.enumerator = token.enumerator if token else None
            upload.study = upload.enumerator.study if upload.enumerator else None
    allowed = [upload for upload in uploads if upload.study]
    if not (allowed and (study := allowed[0].study)):
        return [(None, [])] * len(uploads)
    batch = [sent for upload in allowed for sent in upload.read if isinstance(sent, Sent)]
    writes = WriteBatch(study, revision, batch)
    answers = [
        (tokens.get(upload.digest), _take(upload, writes) if upload.study else [])
        for upload in uploads
    ]
    writes.flush()
    raised = {"roster_revision": revision} if any(sent.added for sent in batch) else {}
    if _unsettles(writes, batch):
        raised["desk_revision"] = revision
    if raised:
        Study.objects.filter(pk=study.pk).update(**raised)
    return answers


def _take(upload: _Upload, writes: WriteBatch) -> list[Receipt]:
    sender = upload.enumerator, upload.source, upload.flags, upload.language
    take = Intake(writes.study, *sender, writes).take
    receipts = [take(sent) if isinstance(sent, Sent) else sent for sent in upload.read]
    # A device's reports need no entry: the reports are their own log.
    if upload.by:
        stored = sum(
            isinstance(sent, Sent) and receipt.status != "duplicate"
            for sent, receipt in zip(upload.read, receipts, strict=True)
        )
        if stored:
            audit(writes.study, upload.by, "reports.record", source=upload.source, reports=stored)
    return receipts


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
