"""The parts of a job, over a real Redis, with this process standing in for the other workers."""

import json
from base64 import b64decode

import numpy as np
import pytest
from celery import Celery

from solver import Network
from solver.errors import InputError
from solver.sampling.sets import Sets
from surveyplan import jobs
from surveyplan.jobs import encoding, handlers, parts
from surveyplan.jobs.running import Cancelled
from surveyplan.models.jobs import Job
from tests.services import Redis

NUMBERS = np.arange(50_000)
PARTS = [(NUMBERS, factor) for factor in range(5)]
SUMS = [49_999 * 50_000 // 2 * factor for factor in range(5)]

#: What the other workers do, while the job's own is at its first part.
meanwhile = []
done = []


def scaled_sum(part):
    numbers, factor = part
    while meanwhile:
        meanwhile.pop()()
    if factor < 0:
        raise InputError("The factor is negative.")
    done.append(factor)
    return numbers.sum() * factor


@pytest.fixture
def redis(monkeypatch, settings):
    monkeypatch.setitem(handlers._handlers, "test", scaled_sum)
    done.clear()
    with Redis() as redis, Celery(set_as_current=False) as app:
        app.conf.update(parts.app.conf.changes, broker_url=redis.url, result_backend=redis.url)
        app.conf.result_backend_transport_options = {"retry_policy": {"max_retries": 0}}
        monkeypatch.setattr(parts, "app", app)
        for name in ("run_part", "forget_parts"):
            monkeypatch.setattr(parts, name, app.tasks[f"surveyplan.{name}"])
        settings.CELERY_BROKER_URL = redis.url
        redis.client = app.backend.client
        yield redis


@pytest.fixture
def share(db, redis):
    return jobs.mapper(Job.objects.create(kind="test", status="running"))


def offers(redis):
    messages = [json.loads(text) for text in reversed(redis.client.lrange("surveyplan", 0, -1))]
    assert {message["content-type"] for message in messages} == {"application/json"}
    return [json.loads(b64decode(message["body"]))[0] for message in messages]


@pytest.mark.parametrize("helped", [0, 2, 4])
def test_each_part_is_done_once_however_many_others_take(share, redis, helped):
    meanwhile.append(lambda: [parts.run_part(*offer) for offer in offers(redis)[:helped]])
    assert share(scaled_sum, PARTS) == SUMS
    for batch, index in offers(redis):
        parts.run_part(batch, index)
    parts.forget_parts(batch)
    assert done[:helped] == list(range(helped)) and sorted(done) == list(range(5))
    assert not redis.client.exists(batch)


def test_a_part_whose_worker_died_is_done_again(share, redis):
    meanwhile.append(lambda: redis.client.hset(offers(redis)[0][0], "begun 0", 1))
    assert share(scaled_sum, PARTS) == SUMS


def test_a_job_goes_on_without_redis(share, redis):
    meanwhile.append(redis.stop)
    assert share(scaled_sum, PARTS) == SUMS
    assert share(scaled_sum, PARTS) == SUMS


def test_an_error_in_a_helper_reaches_the_job(share, redis):
    meanwhile.append(lambda: parts.run_part(*offers(redis)[0]))
    with pytest.raises(InputError, match="negative"):
        share(scaled_sum, [(NUMBERS, -1), (NUMBERS, 1)])


def test_a_cancelled_job_withdraws_its_parts(share, redis):
    meanwhile.append(lambda: jobs.cancel(Job.objects.get()))
    with pytest.raises(Cancelled):
        share(scaled_sum, PARTS)
    assert done == [4] and not redis.client.keys("surveyplan-parts-*")


def test_what_json_cannot_carry_is_done_by_the_jobs_own_worker(share, redis):
    assert share(abs, [3 + 4j, -1]) == [5, 1]
    assert not redis.client.exists("surveyplan")


def test_a_part_announced_by_the_first_release_is_dropped(redis):
    parts.run_part("0b6f6c0e-6d0c-4c56-9d0f-0d5b8a1f7a11")
    assert done == []


def test_values_come_back_as_they_were_and_a_shared_one_is_written_once():
    network = Network.from_indices(["007", 7, (1, "a")], [0, 1], [1, 2], weights=[0.1, 1 / 3])
    plain = [{1: (2**63 + 1, None), "1": {True}}, range(1, 9, 2), np.float32(0.1), float("inf")]
    sent = [plain, network, network, Sets.of([[1, 2], []]), np.eye(2, 3, dtype=bool).T]
    same, first, second, sets, table = encoding.loads(encoding.dumps(sent))
    assert repr(same) == repr(plain)
    assert first is second and list(first.labels) == ["007", 7, (1, "a")]
    assert first.tie_weights().tolist() == [0.1, 1 / 3]
    assert (sets.size, sets.members.dtype, sets.members.flags.writeable) == (2, np.int32, True)
    assert table.tolist() == [[True, False], [False, True], [False, False]]


@pytest.mark.parametrize("name", [["os", "getcwd"], ["solver.threads", "ThreadPoolExecutor"]])
def test_a_message_cannot_name_other_code(name):
    with pytest.raises(encoding.NotEncodable):
        encoding.loads(json.dumps([["name", name]]))
