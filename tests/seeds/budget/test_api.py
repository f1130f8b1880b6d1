import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from surveyplan.fieldwork.assignments.team import add_enumerator
from surveyplan.studies.reference import set_reference
from surveyplan.studies.tokens import issue_token
from tests.field import Field, village

ASKED = {"interviews": 12, "k": 2, "p": 0.1}


def url(study):
    return f"/api/v1/studies/{study.pk}/proposals/"


def proposed(api, study, body, **options):
    started = api.post(url(study), ASKED | body, **options)
    assert started.status_code == 202, started.content
    answer = api.get(f"{url(study)}{started.json()['id']}/").json()
    assert answer["status"] == "done", answer["error"]
    return answer["proposal"]


def test_the_proposed_plan_opens_fieldwork_that_takes_the_interviews_foretold(api, study):
    set_reference(study, village(), "census", None)
    proposal = proposed(api, study, {"p_high": 0.3})
    assert "own network" in proposal["words"]["basis"]
    enumerator = add_enumerator(study, "Enumerator")
    opened = api.post(f"/api/v1/studies/{study.pk}/plan/", proposal["plan"] | {"seed": 1})
    assert opened.json()["probe_probability"] == 0.3
    field = Field(study, village(), enumerator, issue_token(enumerator=enumerator))
    assert proposal["interviews"]["low"] <= len(field.finish()) <= proposal["interviews"]["high"]


def test_a_similar_network_can_be_uploaded_and_its_ids_are_not_kept(api, study):
    rows = "".join(f"stranger{i},stranger{(i + 1) % 12}\n" for i in range(12))
    file = SimpleUploadedFile("similar.csv", f"source,target\n{rows}".encode())
    proposal = proposed(api, study, {"file": file}, format="multipart")
    assert "a network of 12 people" in proposal["words"]["basis"]
    assert "stranger" not in str(study.jobs.values().get())


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({}, "rough number of contacts"),
        ({"contacts": 30}, "below 30"),
        ({"contacts": 4, "k": 31}, "roster of 30"),
        ({"contacts": 4, "p_high": 0.05}, "between the lowest and the highest"),
        ({"contacts": 4, "cost_seed": 1}, "value of reaching one person"),
    ],
)
def test_bad_input_is_refused_before_a_job_starts(api, study, body, words):
    answer = api.post(url(study), ASKED | body)
    assert answer.status_code == 400
    assert words in answer.json()["detail"]
    assert not study.jobs.exists()
