"""Sharing the parts of one job among workers.

The job's own worker works through the parts too, and takes over any whose helper goes silent.
So it never waits for a free worker, and the answer comes even if no other worker ever helps.
"""

import pickle
import time
import uuid
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from solver.errors import InputError
from solver.work import Mapper, map_here
from surveyplan.jobs import broker
from surveyplan.jobs.liveness import has_exited, heartbeat, silence_limit, this_worker
from surveyplan.jobs.running import Cancelled
from surveyplan.models.jobs import Job, JobInput, JobPart

#: Arrays this large, typically the network, are stored once however many parts use them.
SHARED_BYTES = 1 << 16
SIGNATURE_BYTES = 32


def mapper(job: Job) -> Mapper:
    """The `Mapper` for a job's handler to give to the solver."""
    # With no broker there is one machine, and the solver's own threads already fill it.
    return partial(map_across_workers, job) if settings.CELERY_BROKER_URL else map_here


def map_across_workers(job: Job, function: Callable[[Any], Any], parts: Sequence[Any]) -> list[Any]:
    if len(parts) < 2:
        return map_here(function, parts)
    batch = uuid.uuid4()
    rows = JobPart.objects.filter(batch=batch)
    try:
        waiting = dict(zip(_offer(job, batch, function, parts), range(len(parts)), strict=True))
        broker.send("run_part", batch, times=len(parts) - 1)
        results: list[Any] = [None] * len(parts)
        while waiting:
            if not job.this_attempt().exists():
                raise Cancelled
            if (taken := _take(batch) or _take_over(batch)) is not None:
                index = waiting.pop(taken)
                results[index] = function(parts[index])
                rows.filter(pk=taken).delete()
                continue
            for pk in list(rows.filter(result__isnull=False).values_list("pk", flat=True)):
                index = waiting.pop(pk)
                try:
                    results[index] = pickle.loads(_verified(rows.get(pk=pk).result))
                except _Unusable:
                    # Done again here, a part that failed raises its own error in the job.
                    results[index] = function(parts[index])
                rows.filter(pk=pk).delete()
            time.sleep(0.05 if waiting else 0)
        return results
    finally:
        rows.delete()
        JobInput.objects.filter(batch=batch).delete()


def help_with(batch: str) -> None:
    """Do one free part of another worker's job, if any is left."""
    taken = _take(batch)
    if taken is None:
        return
    row = JobPart.objects.filter(pk=taken, worker=this_worker())
    result = b""
    try:
        with heartbeat(lambda: row.update(seen_at=timezone.now())):
            function, part = _read(batch, row.get().work)
            result = _signed(pickle.dumps(function(part), protocol=5))
    except (InputError, JobPart.DoesNotExist, JobInput.DoesNotExist):
        pass
    finally:
        row.update(result=result)


def _offer(
    job: Job, batch: uuid.UUID, function: Callable[[Any], Any], parts: Sequence[Any]
) -> list[int]:
    """Store the parts, and return their keys in order."""
    inputs: dict[str, memoryview] = {}

    def write(part: Any) -> bytes:
        digests = []

        def keep_inline(buffer: pickle.PickleBuffer) -> bool:
            data = buffer.raw()
            if data.nbytes >= SHARED_BYTES:
                digests.append(_signature(data).hex())
                inputs[digests[-1]] = data
            return data.nbytes < SHARED_BYTES

        body = pickle.dumps((function, part), protocol=5, buffer_callback=keep_inline)
        return _signed(pickle.dumps((body, digests)))

    rows = [JobPart(job=job, batch=batch, work=write(part)) for part in parts]
    with transaction.atomic():
        for digest, data in inputs.items():
            JobInput.objects.create(job=job, batch=batch, digest=digest, data=data)
        return [row.pk for row in JobPart.objects.bulk_create(rows, batch_size=100)]


def _read(batch: str, work: bytes | memoryview) -> tuple[Callable[[Any], Any], Any]:
    body, digests = pickle.loads(_verified(work))
    buffers = [bytearray(JobInput.objects.get(batch=batch, digest=d).data) for d in digests]
    if [_signature(buffer).hex() for buffer in buffers] != digests:
        raise _Unusable
    return pickle.loads(body, buffers=buffers)


def _take(batch: uuid.UUID | str) -> int | None:
    free = JobPart.objects.filter(batch=batch, worker="")
    while (pk := free.order_by("pk").values_list("pk", flat=True).first()) is not None:
        if free.filter(pk=pk).update(worker=this_worker(), seen_at=timezone.now()):
            return pk
    return None


def _take_over(batch: uuid.UUID) -> int | None:
    unfinished = JobPart.objects.filter(batch=batch, result__isnull=True)
    gone = [name for name in set(unfinished.values_list("worker", flat=True)) if has_exited(name)]
    abandoned = unfinished.filter(Q(worker__in=gone) | Q(seen_at__lt=silence_limit()))
    pk = abandoned.values_list("pk", flat=True).first()
    return pk if pk and abandoned.filter(pk=pk).update(worker=this_worker()) else None


class _Unusable(Exception):
    """A helper failed, or signed with another SURVEYPLAN_SECRET_KEY than this worker's."""


# Unpickling runs code, so the right to write to the database must not be enough to supply it.
def _signature(data: bytes | bytearray | memoryview) -> bytes:
    return salted_hmac("surveyplan.jobs.fanout", bytes(data), algorithm="sha256").digest()


def _signed(data: bytes) -> bytes:
    return _signature(data) + data


def _verified(stored: bytes | memoryview | None) -> memoryview:
    view = memoryview(stored or b"")
    signature, data = view[:SIGNATURE_BYTES], view[SIGNATURE_BYTES:]
    if not constant_time_compare(bytes(signature), _signature(data)):
        raise _Unusable
    return data
