"""Real workers, killed and starved of their broker."""

import os
import signal

import pytest
import redis as redis_client

from solver.work import map_here
from surveyplan import jobs
from surveyplan.celery import app
from surveyplan.models import Job
from tests import needs
from tests.jobs.gated import solve
from tests.services import Redis, Server, Worker, same_database, wait_for

pytestmark = pytest.mark.django_db(transaction=True)

GATED = {"DJANGO_SETTINGS_MODULE": "tests.jobs.gated"}


@pytest.fixture(autouse=True)
def jobs_wait_for_workers(settings):
    settings.JOBS_RUN_INLINE = False


@pytest.fixture
def redis(settings, monkeypatch):
    with Redis() as redis:
        settings.CELERY_BROKER_URL = redis.url
        monkeypatch.setitem(app.conf, "broker_url", redis.url)
        yield redis


def once(job, **state):
    def reached():
        assert not Job.objects.filter(status="failed").exists()
        return Job.objects.filter(pk=job.pk, **state).first()

    return wait_for(reached, state)


def pid_of(job):
    return int(job.worker.rpartition(":")[2])


def test_serve_takes_a_job_up_again_after_a_crash_and_after_a_restart(tmp_path):
    needs.unix()
    job = jobs.start("wait_at_gate", gate=str(tmp_path / "gate"))
    with Server("--web", 1, **same_database(), **GATED) as server:
        os.kill(pid_of(once(job, message="At the gate")), signal.SIGKILL)
        once(job, attempts=2, message="At the gate")

        server.stop()
        assert server.process.returncode == 0
        assert server.family() == []
        once(job, status="queued", crashes=1)

        server.start()
        unwanted = jobs.start("wait_at_gate", gate=str(tmp_path / "never"))
        jobs.cancel(once(unwanted, message="At the gate"))
        wait_for(lambda: '"job ended"' in server.log.read_text(), "the cancelled job to stop")
        (tmp_path / "gate").touch()
        once(job, status="done")

        # Nothing outlives the supervisor, even when it gets no chance to tidy up.
        server.process.kill()
        wait_for(lambda: not server.family(), "the children to exit")


def test_workers_share_a_job_and_outlive_each_other(redis, tmp_path):
    variables = {**same_database(), **GATED, "CELERY_BROKER_URL": redis.url}
    # First, so that the workers find the kernels compiled.
    alone = solve(map_here)
    truth = [99_999 * 100_000 // 2 * factor for factor in range(6)]

    with Worker(**variables) as first, Worker(**variables) as second:
        job = jobs.start("solve_together", folder=str(tmp_path))
        assert once(job, status="done").result == alone
        # Each worker took part in the rehearsal and in the sampling.
        assert len(list(tmp_path.iterdir())) == 4

        job = jobs.start("fan_out", folder=str(tmp_path))
        wait_for(lambda: len(list(tmp_path.glob("*.here"))) == 2, "both workers to take a part")
        (first if first.process.pid == pid_of(once(job)) else second).kill()
        (tmp_path / "go").touch()
        assert once(job, status="done", attempts=2).result["sums"] == truth
        # The survivor had no helper, and afterwards clears away the parts that nobody took.
        store = redis_client.from_url(redis.url)
        wait_for(lambda: len(store.keys("surveyplan-parts-*")) <= 1, "the chord's callback")


def test_uploads_go_on_and_jobs_wait_while_the_broker_is_down(redis, field, tmp_path):
    variables = {**same_database(), **GATED, "CELERY_BROKER_URL": redis.url}
    with Server("--web", 1, "--workers", 1, **variables) as server:
        redis.stop()
        job = jobs.start("wait_at_gate", gate=str(tmp_path))
        assert "queue cannot be reached" in once(job, status="queued").message
        ready = server.call("GET", "/readyz")
        assert (ready.status_code, ready.json()["status"]) == (200, "degraded")

        report = field.report(field.assignments()[0])
        sent = server.call("POST", "/api/v1/reports/", field.token, json={"reports": [report]})
        assert sent.json()["results"][0]["status"] == "accepted"

        redis.start()
        once(job, status="done")
