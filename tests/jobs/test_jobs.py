import json
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db import OperationalError, transaction
from django.urls import reverse
from django.utils import timezone

from solver.errors import InputError
from surveyplan import jobs
from surveyplan.jobs import handlers
from surveyplan.jobs.running import MAX_CRASHES, recover, run_if_queued
from surveyplan.models import AuditEvent, Job, Membership, Role

pytestmark = pytest.mark.django_db


@pytest.fixture
def queue(settings, monkeypatch):
    """Queues a job that a given function will do, without running it."""
    settings.JOBS_RUN_INLINE = False

    def start(function=lambda job, progress: {}, **options):
        monkeypatch.setitem(handlers._handlers, "test", function)
        return jobs.start("test", **options)

    return start


def raising(error):
    def run(job, progress):
        raise error

    return run


def go_silent(job, worker="elsewhere:1"):
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(pk=job.pk).update(status="running", seen_at=long_ago, worker=worker)


def test_a_job_keeps_its_progress_and_result(queue):
    def run(job, progress):
        progress(0.25, "Counting")
        return {"seen": Job.objects.values("status", "progress", "message").get(), **job.params}

    job = jobs.run_now(queue(run, k=3))
    seen = {"status": "running", "progress": 0.25, "message": "Counting"}
    assert (job.status, job.progress, job.result) == ("done", 1, {"seen": seen, "k": 3})


def test_a_job_is_not_run_before_its_transaction_commits(queue, settings):
    settings.JOBS_RUN_INLINE = True
    with transaction.atomic():
        queue()
        assert Job.objects.get().status == "queued"
    assert Job.objects.get().status == "done"


def test_a_message_delivered_twice_runs_the_job_once(queue):
    runs = []
    job = queue(lambda job, progress: runs.append(job.pk) or {})
    run_if_queued(job.pk)
    run_if_queued(job.pk)
    assert runs == [job.pk]


@pytest.mark.parametrize(
    ("function", "shown"),
    [
        (raising(InputError("k is too large.")), "k is too large."),
        (raising(MemoryError()), "more memory"),
        (raising(KeyError("Amina")), "Something went wrong"),
        (lambda job, progress: {"unwritable": object()}, "Something went wrong"),
    ],
)
def test_a_failure_is_shown_in_plain_words(queue, function, shown):
    job = jobs.run_now(queue(function))
    assert job.status == "failed"
    assert shown in job.error
    assert "Amina" not in job.error


def test_a_cancelled_job_stops_at_its_next_report_of_progress(queue):
    steps = []

    def run(job, progress):
        for step in range(10):
            progress(step / 10, "")
            steps.append(step)
            if step == 2:
                jobs.cancel(Job.objects.get())
        return {}

    assert jobs.run_now(queue(run)).status == "cancelled"
    assert steps == [0, 1, 2]


def test_cancelling_leaves_a_finished_job_alone(queue):
    job = jobs.run_now(queue())
    jobs.cancel(job)
    assert job.status == "done"


def test_a_worker_that_was_given_up_on_cannot_overwrite_the_next(queue):
    def run(job, progress):
        if job.attempts == 1:
            go_silent(job)
            recover()
            run_if_queued(job.pk)
        return {"attempt": job.attempts}

    assert jobs.run_now(queue(run)).result == {"attempt": 2}


def test_a_job_that_lost_the_database_is_taken_up_again(queue, settings):
    job = queue(raising(OperationalError("connection lost")))
    run_if_queued(job.pk)
    settings.JOB_TIMEOUT = 0
    recover()
    assert Job.objects.get().status == "queued"


def test_a_job_with_a_live_worker_is_left_alone(queue):
    def run(job, progress):
        recover()
        return {"status": Job.objects.get().status}

    assert jobs.run_now(queue(run)).result == {"status": "running"}


def test_only_crashes_count_against_a_job(queue):
    job = queue()
    for crashed in [False] * 5 + [True] * (MAX_CRASHES - 1):
        go_silent(job)
        recover(crashed=crashed)
        assert Job.objects.get().status == "queued"
    go_silent(job)
    recover()
    job.refresh_from_db()
    assert job.status == "failed"
    assert "interrupted 3 times" in job.error


def test_the_api_shows_and_cancels_a_job_but_not_its_result(queue, api, study):
    job = queue(study=study)
    shown = api.get(f"/api/v1/jobs/{job.pk}/").json()
    assert shown["status"] == "queued"
    assert not {"result", "params"} & set(shown)
    assert api.post(f"/api/v1/jobs/{job.pk}/cancel/").json()["status"] == "cancelled"
    assert str(job.pk) in json.dumps(AuditEvent.objects.get(action="job.cancel").detail)


def test_a_planner_cancels_only_their_own_jobs_and_an_outsider_sees_none(queue, client, study):
    user = User.objects.create_user("other")
    client.force_login(user)
    theirs, own, private = queue(study=study), queue(study=study, user=user), queue()
    assert client.get(reverse("job", args=[theirs.pk])).status_code == 404
    Membership.objects.create(study=study, user=user, role=Role.PLANNER)
    assert client.get(reverse("job", args=[theirs.pk])).status_code == 200
    assert client.get(reverse("job", args=[private.pk])).status_code == 404
    assert client.post(reverse("job-cancel", args=[theirs.pk])).status_code == 403
    client.post(reverse("job-cancel", args=[own.pk]))
    assert list(Job.objects.filter(status="cancelled")) == [own]


@pytest.mark.django_db(transaction=True)
def test_a_page_follows_its_job_and_can_cancel_it(queue, page, live_server, study):
    job = queue(study=study)
    page.goto(live_server.url + reverse("job", args=[job.pk]))
    page.get_by_text("Waiting for its turn").wait_for()
    Job.objects.update(status="running", progress=0.4, message="Sampling")
    page.get_by_text("40% Sampling").wait_for()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("This was cancelled").wait_for()
    assert Job.objects.get().status == "cancelled"
