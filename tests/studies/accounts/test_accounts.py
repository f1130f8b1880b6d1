import io
import json
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from surveyplan.models import Token
from surveyplan.studies.tokens import find_token
from tests.field import client_with
from tests.studies.accounts.people import NEW_PASSWORD, PASSWORD, browser_of, log_in

pytestmark = pytest.mark.django_db


def adduser(*arguments):
    output = io.StringIO()
    call_command("adduser", *arguments, stdout=output)
    return output.getvalue()


def works(token):
    return client_with(token).get("/api/v1/studies/").status_code == 200


def test_the_last_line_of_adduser_is_a_token_that_is_stored_only_as_a_hash():
    token = adduser("ana", "--token").splitlines()[-1]
    assert works(token)
    assert token not in str(list(Token.objects.values()))


def test_each_new_account_gets_a_password_of_its_own():
    ana, bo = (json.loads(adduser(name, "--json")) for name in ("ana", "bo"))
    assert log_in("ana", ana["password"]) == 302
    assert log_in("ana", bo["password"]) == 200


def test_a_password_can_be_piped_in_and_is_not_echoed(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n"))
    assert PASSWORD not in adduser("ana", "--password-stdin")
    assert log_in("ana", PASSWORD) == 302


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["Coordinator"], "already an account"),
        (["two words"], "no spaces"),
        (["ana", "--email", "nonsense"], "not an e-mail"),
        (["ana", "--reset-password"], "no account"),
        (["ana", "--password-stdin"], "too short"),
    ],
)
def test_adduser_says_what_is_wrong(coordinator, monkeypatch, arguments, problem):
    monkeypatch.setattr("sys.stdin", io.StringIO("abc\n"))
    with pytest.raises(CommandError, match=problem):
        adduser(*arguments)


def test_a_second_token_leaves_the_password_and_a_reset_revokes_it(coordinator):
    token = adduser("coordinator", "--token").splitlines()[-1]
    assert works(token) and log_in("coordinator", PASSWORD) == 302
    password = json.loads(adduser("coordinator", "--reset-password", "--json"))["password"]
    assert not works(token)
    assert [log_in("coordinator", PASSWORD), log_in("coordinator", password)] == [200, 302]


def test_the_login_page_tells_a_new_installation_how_to_begin(client):
    assert b"surveyplan adduser" in client.get("/login/").content
    adduser("ana")
    assert b"surveyplan adduser" not in client.get("/login/").content


def test_changing_the_password_takes_the_old_one_and_ends_other_sessions(coordinator):
    here, elsewhere = browser_of(coordinator), browser_of(coordinator)
    change = {"form": "password", **NEW_PASSWORD}
    assert b"not your password" in here.post("/account/", change | {"current": "wrong"}).content
    mistyped = change | {"current": PASSWORD, "again": "other"}
    assert b"passwords differ" in here.post("/account/", mistyped).content
    here.post("/account/", change | {"current": PASSWORD})
    assert [c.get("/account/").status_code for c in (here, elsewhere)] == [200, 302]
    assert log_in("coordinator", NEW_PASSWORD["password"]) == 302


def test_a_token_is_shown_once_and_only_its_owner_revokes_it(browser_client, django_user_model):
    token = browser_client.post("/account/", {"form": "token", "label": "R"}).context["secret"]
    assert token not in browser_client.get("/account/").content.decode()
    revoke = f"/account/tokens/{Token.objects.get().pk}/revoke/"
    assert browser_of(django_user_model.objects.create_user("bo")).post(revoke).status_code == 404
    assert works(token)
    browser_client.post(revoke)
    assert not works(token)


def test_logging_out_ends_the_session(browser_client):
    browser_client.post("/logout/")
    assert browser_client.get("/account/").status_code == 302


def test_a_device_is_noted_as_synced_at_most_once_a_minute(field, django_assert_num_queries):
    tokens = Token.objects.exclude(enumerator=None)
    for seconds_ago, queries in [(None, 2), (30, 1), (90, 2)]:
        now = timezone.now()
        tokens.update(last_sync_at=seconds_ago and now - timedelta(seconds=seconds_ago))
        with django_assert_num_queries(queries):
            find_token(field.token)
        assert (tokens.get().last_sync_at >= now) == (queries == 2)
