"""Sharing the parts of one job among workers, as a Celery chord.

The job's own worker does not wait for the chord, which no other worker may be free to run. It
does the parts that nobody has begun, so the answer comes even if no other worker ever helps.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any
from uuid import uuid4

from celery import chord
from kombu.exceptions import OperationalError
from redis import RedisError

from solver.errors import InputError
from solver.work import map_here
from surveyplan.celery import app
from surveyplan.jobs import encoding
from surveyplan.jobs.running import Cancelled
from surveyplan.models.jobs import Job


def map_across_workers(job: Job, function: Callable[[Any], Any], parts: Sequence[Any]) -> list[Any]:
    if len(parts) < 2:
        return map_here(function, parts)
    # One Redis hash holds the parts, which share a network, and who has begun and ended each.
    batch, redis = f"surveyplan-parts-{uuid4()}", app.backend.client
    results, patience = {}, 0.0
    try:
        with suppress(encoding.NotEncodable, RedisError, OperationalError):
            _store(batch, "work", encoding.dumps([function, parts]))
            offers = (run_part.si(batch, index) for index in range(len(parts) - 1))
            chord(offers, forget_parts.si(batch)).apply_async(retry=False).forget()
        # From the last part back, since the other workers start with the first.
        for index in reversed(range(len(parts))):
            if not job.this_attempt().exists():
                raise Cancelled
            with suppress(RedisError):
                if not redis.hsetnx(batch, f"begun {index}", 1):
                    results[index] = _await(batch, index, patience)
            if not results.get(index):
                began = time.monotonic()
                results[index] = [function(parts[index])]
                patience = max(patience, time.monotonic() - began)
        return [results[index][0] for index in range(len(parts))]
    finally:
        with suppress(RedisError):
            redis.delete(batch)


def _await(batch: str, index: int, seconds: float) -> list[Any]:
    """A list of the result, or an empty one once doing the part again would have been as quick."""
    deadline = time.monotonic() + seconds
    while (result := app.backend.client.hget(batch, f"result {index}")) is None:
        if time.monotonic() > deadline:
            return []
        time.sleep(0.02)
    return encoding.loads(result)


def _store(batch: str, field: str, text: str) -> None:
    app.backend.client.pipeline().hset(batch, field, text).expire(batch, 3600).execute()


@app.task(name="surveyplan.run_part", ignore_result=False)
def run_part(batch: str, index: int = 0) -> None:
    redis = app.backend.client
    if redis.hsetnx(batch, f"begun {index}", 1) and (work := redis.hget(batch, "work")):
        result = encoding.dumps([])
        # Done again by the job's own worker, a part that failed raises its error in the job.
        with suppress(InputError, encoding.NotEncodable):
            function, parts = encoding.loads(work)
            result = encoding.dumps([function(parts[index])])
        _store(batch, f"result {index}", result)


@app.task(name="surveyplan.forget_parts")
def forget_parts(batch: str) -> None:
    """Remove what workers wrote after the job had gone on without them."""
    if not app.backend.client.hexists(batch, "work"):
        app.backend.client.delete(batch)
