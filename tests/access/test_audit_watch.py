import pytest
from django.urls import reverse


@pytest.fixture(autouse=True)
def watched(settings):
    assert "tests.access.audit_watch.middleware" in settings.MIDDLEWARE


def test_a_change_that_is_not_audited_fails_its_test(study, api, monkeypatch):
    monkeypatch.setattr("surveyplan.studies.accounts.members.audit", lambda *given, **detail: None)
    with pytest.raises(AssertionError, match=r"wrote to .*invitation"):
        api.post(f"/api/v1/studies/{study.pk}/invitations/", {"invitee": "A", "role": "planner"})


def test_an_export_that_is_not_audited_fails_its_test(study, browser_client, monkeypatch):
    monkeypatch.setattr("surveyplan.studies.accounts.views.members.audit", lambda *given: None)
    with pytest.raises(AssertionError, match="exported a file"):
        browser_client.get(reverse("download-audit", args=[study.pk]))
