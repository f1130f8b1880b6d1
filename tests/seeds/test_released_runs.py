"""A backup made by version 0.1.0, with a finished run of each kind on a synthetic village."""

from pathlib import Path

import pytest
from django.contrib.auth.models import User

from surveyplan.models import Study
from surveyplan.server.backup import restore
from surveyplan.studies.tokens import issue_token
from tests.field import client_with


@pytest.mark.django_db(transaction=True)
def test_its_runs_open_and_its_analysis_runs_again(client):
    restore(Path(__file__).with_name("runs_of_0.1.0.zip"))
    study, user = Study.objects.get(), User.objects.get()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    api, base = client_with(issue_token(user=user)), f"/studies/{study.pk}"
    analysis, run, proposal = (
        study.analyses.get(),
        study.seeding_runs.get(),
        study.jobs.get(kind="proposal"),
    )
    stored = analysis.job.result
    for tail in ("", "report/", "seeds.csv", "whom-to-seed.csv"):
        assert (
            stored["seeds"]["recommended"][0]
            in client.get(f"{base}/analyses/{analysis.pk}/{tail}").text
        )
    assert (
        "North"
        in client.get(f"{base}/analyses/{analysis.pk}/?column=site").text.partition('id="groups"')[
            2
        ]
    )
    answer = api.get(f"/api/v1{base}/analyses/{analysis.pk}/").json()
    assert {
        key: answer[key] for key in ("seeds", "forecast", "scores", "notes")
    }.items() <= stored.items()
    assert run.job.result["seeds"][0] in client.get(f"{base}/seedings/{run.pk}/").text
    assert "Each wave waits" in client.get(f"{base}/budget/{proposal.pk}/").text
    again = api.post(f"/api/v1{base}/analyses/{analysis.pk}/reproduce/").json()["id"]
    assert (
        api.get(f"/api/v1{base}/analyses/{again}/").json()["seeds"]["seed"]
        == stored["seeds"]["seed"]
    )
