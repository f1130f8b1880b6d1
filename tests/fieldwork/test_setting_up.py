"""The coordinator's REST calls, from a new study to an open plan."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from surveyplan.fieldwork.plans.shares import site_shares
from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.roster import import_roster
from surveyplan.studies.tokens import issue_token
from tests.field import PLAN, client_with


def test_a_study_is_set_up_and_worked_by_the_published_calls(api):
    made = api.post("/api/v1/studies/", {"name": "Villages"})
    assert (made.status_code, made.json()["ties"], made.json()["mode"]) == (201, "mutual", "names")
    base = f"/api/v1/studies/{made.json()['id']}"
    roster = SimpleUploadedFile("roster.csv", b"id\n007\n7\nNA\n")
    uploaded = api.post(f"{base}/roster/", {"file": roster}, format="multipart")
    assert (uploaded.status_code, uploaded.json()["people"]) == (201, 3)
    phone = client_with(api.post(f"{base}/enumerators/", {"name": "One"}).json()["token"])
    assert phone.get("/api/v1/assignments/").json()["results"] == []
    plan = {"initial_nodes": 3, "rounds": 2, "probe_probability": 0.5}
    assert api.post(f"{base}/plan/", plan).status_code == 201
    listed = phone.get("/api/v1/assignments/").json()
    assert sorted(entry["person"] for entry in listed["results"]) == ["007", "7", "NA"]
    assert listed["next"] is None
    assert api.get(f"{base}/progress/").json()["by_wave"]["0"]["open"] == 3


def test_a_plan_is_frozen_and_a_top_up_cannot_lower_it(api, field):
    url = f"/api/v1/studies/{field.study.pk}/plan/"
    before = api.get(url).json()
    assert "frozen" in api.post(url, PLAN | {"seed": 8}).json()["detail"]
    assert "only adds" in api.post(f"{url}top-up/", {"rounds": 2}).json()["detail"]
    assert "at least 4" in api.post(f"{url}top-up/", {"interview_limit": 3}).json()["detail"]
    assert api.get(url).json() == before
    assert api.post(f"{url}top-up/", {"rounds": 4}).json() == before | {"rounds": 4}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"initial_nodes": 31}, "1 to 30"),
        ({"initial_nodes": 0}, "initial_nodes"),
        ({"probe_probability": 0}, "above 0"),
        ({"probe_probability": "NaN"}, "probe_probability"),
        ({"rounds": 648_238}, "rounds"),
        ({"interview_limit": 3}, "cover the initial"),
        ({"extra_waves": [{"kind": "friends", "size": 1}]}, "extra_waves.0.kind"),
    ],
)
def test_a_plan_that_cannot_work_is_refused_with_the_reason(api, study, change, words):
    url = f"/api/v1/studies/{study.pk}/plan/"
    answer = api.post(url, PLAN | change)
    assert answer.status_code == 400
    assert words in answer.json()["detail"]
    assert api.get(url).status_code == 404


def test_another_accounts_study_does_not_exist(study, django_user_model):
    outsider = client_with(issue_token(user=django_user_model.objects.create_user("outsider")))
    assert outsider.get("/api/v1/studies/").json() == []
    assert outsider.post(f"/api/v1/studies/{study.pk}/plan/", PLAN).status_code == 404


def test_an_enumerator_for_a_misspelt_site_is_refused(api, study):
    url = f"/api/v1/studies/{study.pk}/enumerators/"
    assert "Nort" in api.post(url, {"name": "One", "sites": ["Nort"]}).json()["detail"]
    assert api.get(url).json() == []


def test_revoked_tokens_stop_working(api, field):
    api.delete(f"/api/v1/studies/{field.study.pk}/enumerators/{field.enumerator.pk}/tokens/")
    assert field.phone.get("/api/v1/assignments/").status_code == 401


def test_the_api_documents_itself_with_nothing_from_another_host(client, db):
    assert "/api/v1/reports/" in client.get("/api/v1/schema/?format=json").json()["paths"]
    page = client.get("/api/v1/docs/").content.decode()
    assert "swagger-ui" in page
    assert "https://" not in page


def test_the_plan_form_needs_only_a_number_of_interviews_and_is_rolling(browser_client, study):
    url = f"/studies/{study.pk}/plan/"
    form = browser_client.get(url).context["form"]
    typed = {field.name: field.value() for field in form if field.value()} | {"interview_limit": 12}
    assert "example consent text" in browser_client.post(url, typed).content.decode()
    Study.objects.update(consent_confirmed=True)
    browser_client.post(url, typed)
    assert (study.plan.way, study.plan.initial_nodes, study.plan.cap) == ("rolling", 4, 2)
    import_roster(study, [RosterRow(f"e{at}", "", "East", {}) for at in range(15)], None)
    browser_client.post(url, {"add_site": "East"})
    assert [share.size for share in site_shares(study).values()] == [4, 4, 4]
