from types import SimpleNamespace

import pytest
from django.test import Client

from surveyplan.studies.accounts import rate_limits
from tests.field import Field, client_with
from tests.studies.accounts.people import PASSWORD, log_in, member

ASSIGNMENTS = "/api/v1/assignments/"


@pytest.fixture
def clock(settings, monkeypatch):
    """Low limits, and a time that moves only when told."""
    settings.RATE_LIMITS = {"token": 3, "address": 3, "login": 3}
    clock = SimpleNamespace(now=6010)
    monkeypatch.setattr(rate_limits, "time", SimpleNamespace(time=lambda: clock.now))
    return clock


def statuses(client, url, times):
    return [client.get(url).status_code for _ in range(times)]


def test_wrong_passwords_lock_one_name_and_not_the_office(study):
    member(study, "colleague", "planner")
    assert [log_in("coordinator", "wrong") for _ in range(10)] == [200] * 9 + [429]
    assert log_in("coordinator", PASSWORD) == 429
    assert log_in("colleague", PASSWORD) == 302
    assert log_in("coordinator", PASSWORD, REMOTE_ADDR="192.0.2.7") == 302


def test_one_address_cannot_try_name_after_name(db, clock):
    assert [log_in(f"name{number}", "guess") for number in range(4)] == [200, 200, 200, 429]


@pytest.mark.parametrize("url", [ASSIGNMENTS, "/openrosa/{}/formList"])
def test_a_runaway_device_is_slowed_and_its_team_is_not(study, clock, url):
    runaway, *team = (Field.join(study, f"Enumerator {number}") for number in range(6))
    assert statuses(runaway.phone, url.format(runaway.token), 4) == [200, 200, 200, 429]
    assert runaway.phone.get(url.format(runaway.token))["Retry-After"] == "50"
    for colleague in team:
        assert statuses(colleague.phone, url.format(colleague.token), 3) == [200] * 3
    clock.now += 50
    assert statuses(runaway.phone, url.format(runaway.token), 1) == [200]


def test_bad_tokens_use_up_their_address_but_not_the_working_phones_there(
    study, clock, django_assert_num_queries
):
    phone = Field.join(study, "Enumerator").phone
    assert statuses(phone, ASSIGNMENTS, 1) == [200]
    assert [client_with(f"bad{n}").get(ASSIGNMENTS).status_code for n in range(3)] == [401] * 3
    with django_assert_num_queries(0):
        assert statuses(client_with("bad"), ASSIGNMENTS, 1) == [429]
        assert Client().post("/api/v1/device/enrol/").status_code == 429
    assert statuses(phone, ASSIGNMENTS, 1) == [200]


def test_a_forwarded_address_is_believed_only_behind_the_proxy(rf, settings):
    request = rf.get("/", HTTP_X_FORWARDED_FOR="192.0.2.1, 192.0.2.2")
    assert rate_limits.client_address(request) == "127.0.0.1"
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    assert rate_limits.client_address(request) == "192.0.2.2"
