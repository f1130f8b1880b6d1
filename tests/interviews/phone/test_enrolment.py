import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from surveyplan.fieldwork.assignments.team import update_enumerator
from surveyplan.interviews.phone.enrolment import issue_code
from surveyplan.models import Token
from surveyplan.models.phone import Enrolment
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import revoke_token
from tests.field import client_with

KEY = "the random key of one phone"


def enrol(code, key=KEY):
    return APIClient().post("/api/v1/device/enrol/", {"code": code, "key": key})


@pytest.fixture
def code(field):
    return issue_code(field.enumerator, None)[0]


def test_a_code_buys_a_token_for_its_enumerator(api, field):
    path = f"/api/v1/studies/{field.study.pk}/enumerators/{field.enumerator.pk}/enrolment/"
    issued = api.post(path).json()
    assert issued["link"] == f"http://testserver/phone/#enrol/{issued['code']}"

    answer = enrol(issued["code"])

    assert answer.status_code == 201
    assert client_with(answer.json()["token"]).get("/api/v1/device/").json() == {
        "study": {"id": str(field.study.pk), "name": "Test study", "mode": "names"},
        "enumerator": {"id": field.enumerator.pk, "name": "Enumerator 1", "sites": []},
        "questionnaire": field.study.questionnaire,
        "stage": "fieldwork",
        "practice": False,
        "listing": None,
        "columns": [],
    }


def test_a_phone_that_missed_the_answer_gets_the_same_token_even_after_expiry(code):
    first, tokens = enrol(code).json()["token"], Token.objects.count()
    Enrolment.objects.update(expires_at=timezone.now())
    assert enrol(code).json()["token"] == first
    assert Token.objects.count() == tokens


def test_a_used_code_is_no_good_to_another_phone(code):
    enrol(code)
    assert "has been used" in enrol(code, key="the key of another phone").json()["detail"]


def test_a_revoked_phone_cannot_return_with_its_old_code(code):
    enrol(code)
    revoke_token(Enrolment.objects.get().token, None)
    assert "has been used" in enrol(code).json()["detail"]


def test_a_code_expires(code):
    Enrolment.objects.update(expires_at=timezone.now())
    assert "expired" in enrol(code).json()["detail"]


def test_a_new_code_cancels_an_unused_one(field, code):
    issue_code(field.enumerator, None)
    assert "not valid" in enrol(code).json()["detail"]


def test_a_code_stops_working_when_its_enumerator_does(field, code):
    update_enumerator(field.enumerator, None, active=False)
    assert enrol(code).status_code == 400


def test_a_typed_code_forgives_case_spaces_and_misread_characters(field, monkeypatch):
    letters = iter("01AB" * 4)
    monkeypatch.setattr("secrets.choice", lambda _: next(letters))
    assert issue_code(field.enumerator, None)[0] == "01AB-01AB-01AB-01AB"
    assert enrol(" olab OIab 01ab01AB").status_code == 201


def test_no_code_is_issued_for_an_enumerator_of_another_study(api, field, coordinator):
    other = create_study(coordinator, "Other")
    path = f"/api/v1/studies/{other.pk}/enumerators/{field.enumerator.pk}/enrolment/"
    assert api.post(path).status_code == 404


def test_the_page_shows_a_code_once_and_says_when_it_is_used(browser_client, field):
    path = f"/studies/{field.study.pk}/enumerators/{field.enumerator.pk}/phone/"
    assert "code" not in browser_client.get(path).context
    shown = browser_client.post(path)
    assert "no-store" in shown["Cache-Control"]
    assert "not HTTPS" in shown.text
    state = f"{path}{shown.context['enrolment'].pk}/"
    assert "Waiting for a phone" in browser_client.get(state).text

    enrol(shown.context["code"])

    assert "has enrolled" in browser_client.get(state).text
