"""A sync's short way through the server checks and answers as the long way does."""

import json
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from surveyplan.fieldwork.assignments.team import update_enumerator
from surveyplan.models import Study, Token
from surveyplan.studies.accounts.rate_limits import counts
from surveyplan.studies.tokens import revoke_token

REPORTS = "/api/v1/reports/"


def post(field, path=REPORTS, **headers):
    return field.phone.post(path, {"reports": [field.report("stranger")]}, headers=headers)


def test_a_plain_upload_is_answered_as_any_other_is(field):
    body = {"reports": [field.report("stranger"), 7]}
    field.phone.post(REPORTS, body)
    plain, other = (field.phone.post(path, body) for path in (REPORTS, f"{REPORTS}?format=json"))
    assert (hasattr(plain, "data"), hasattr(other, "data")) == (False, True)
    assert (plain.content, dict(plain.headers)) == (other.content, dict(other.headers))
    elsewhere = field.phone.get("/api/v1/allowances/").headers
    for name in elsewhere.keys() - {"Allow", "Content-Length"}:
        assert plain[name] == elsewhere[name]


@pytest.mark.parametrize(
    "end",
    [
        lambda member: revoke_token(member.tokens.get(), None),
        lambda member: update_enumerator(member, None, active=False),
    ],
)
def test_a_token_that_was_good_a_moment_ago_stores_nothing(field, end):
    assert post(field).status_code == 200
    end(field.enumerator)
    assert post(field).status_code == 401
    revision = Study.objects.get().revision
    assert post(field).status_code == 401
    assert (field.study.reports.count(), Study.objects.get().revision) == (1, revision)


def test_an_upload_notes_the_sync_and_reads_its_token_once(field):
    Token.objects.update(last_sync_at=(before := timezone.now() - timedelta(hours=1)))
    with CaptureQueriesContext(connection) as queries:
        post(field)
    assert field.enumerator.tokens.get().last_sync_at > before
    assert sum("FROM surveyplan_token" in query["sql"] for query in queries) == 1


def test_the_host_size_and_rate_are_still_checked(field, settings, monkeypatch):
    assert post(field, host="elsewhere.example").status_code == 400
    assert field.phone.post(REPORTS, {}, CONTENT_LENGTH=str(2**30)).status_code == 413
    monkeypatch.setattr("surveyplan.studies.accounts.rate_limits.WINDOW", 10**9)
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"token": 2}
    counts.clear()
    assert [post(field).status_code for _ in range(3)] == [200, 200, 429]
    assert field.study.reports.count() == 2


@pytest.mark.parametrize("seconds", ["NaN", "[" * 5000, "\udcff"], ids=["nan", "deep", "bytes"])
def test_a_body_that_is_not_json_is_refused_whole(field, seconds):
    body = json.dumps({"reports": [field.report("p00", seconds="?")]}).replace('"?"', seconds)
    sent = body.encode(errors="surrogateescape")
    assert field.phone.generic("POST", REPORTS, sent, "application/json").status_code == 400
