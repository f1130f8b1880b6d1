"""Version 0.1.0 wrote this backup, of a synthetic study with one job of each kind in the queue."""

from pathlib import Path

import pytest
from django.contrib.auth.models import User

from surveyplan.celery import app
from surveyplan.models import Job
from surveyplan.server.backup import restore
from surveyplan.studies.tokens import issue_token
from tests.field import client_with


@pytest.mark.django_db(transaction=True)
def test_jobs_queued_by_the_first_release_run_from_its_messages():
    restore(Path(__file__).with_name("queued_by_0.1.0.zip"))
    app.loader.import_default_modules()
    queued = {job.kind: job for job in Job.objects.filter(status="queued")}
    for job in queued.values():
        app.tasks["surveyplan.run_job"](str(job.pk))
    assert list(Job.objects.values_list("status", "error")) == [("done", "")] * 3

    api = client_with(issue_token(user=User.objects.get()))

    def answer(kind, key):
        return api.get(f"/api/v1/studies/{queued['analysis'].study_id}/{kind}/{key}/").json()

    seeds = answer("analyses", "693034ce-f11c-4e82-91be-6aa4a1637a68")["seeds"]["recommended"]
    assert len(set(seeds) - {"p00"}) == 2
    assert len(answer("seedings", "cf0abd80-79fe-4350-8c5e-49885f779baa")["seeds"]) == 3
    assert answer("proposals", queued["proposal"].pk)["proposal"]["plan"]["initial_nodes"] <= 10
