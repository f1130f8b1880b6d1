"""An acknowledged report survives whatever happens to a real server next."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from django.db import connection

from surveyplan.models import Report
from surveyplan.server.backup import back_up
from tests import needs
from tests.services import Postgres, Server, same_database, surveyplan, wait_for

pytestmark = pytest.mark.django_db(transaction=True)

STORED = {"accepted", "flagged"}


def send(server, field, report):
    return server.call("POST", "/api/v1/reports/", field.token, json={"reports": [report]})


def status(response):
    assert response.status_code == 200, response.text
    return response.json()["results"][0]["status"]


def stored_uuids():
    return sorted(str(value) for value in Report.objects.values_list("uuid", flat=True))


def test_a_server_killed_during_uploads_loses_and_doubles_nothing(field):
    needs.unix()
    reports, acknowledged = [], []

    def upload_until_cut_off():
        for number in range(500):
            reports.append(report := field.report(f"p{number % 30:02}"))
            try:
                if status(send(server, field, report)) in STORED:
                    acknowledged.append(report["uuid"])
            except requests.RequestException:
                return "cut off"

    with Server("--workers", 0, **same_database()) as server, ThreadPoolExecutor(8) as phones:
        uploads = [phones.submit(upload_until_cut_off) for _ in range(8)]
        wait_for(lambda: len(acknowledged) >= 20, "the first uploads")
        server.kill()
        assert {upload.result() for upload in uploads} == {"cut off"}
        assert set(acknowledged) <= set(stored_uuids())

        server.start()
        retried = phones.map(lambda report: status(send(server, field, report)), reports)
        answers = dict(zip((report["uuid"] for report in reports), retried, strict=True))
    assert {answers[key] for key in acknowledged} == {"duplicate"}
    assert stored_uuids() == sorted(answers)


def test_one_report_from_twenty_connections_at_once_is_stored_once(field):
    report = field.report(field.assignments()[0])
    together = threading.Barrier(20)

    def upload(_):
        together.wait()
        return status(send(server, field, report))

    with Server("--web", 3, "--workers", 0, **same_database()) as server:
        with ThreadPoolExecutor(20) as phones:
            assert sorted(phones.map(upload, range(20))) == ["accepted"] + ["duplicate"] * 19

        server.call("GET", f"/openrosa/{field.token}/formList")
        server.call("GET", f"/nowhere/{field.token}/?q=Amina", headers={"Host": "amina.example"})
        server.stop()
        log = server.log.read_text()
    assert stored_uuids() == [report["uuid"]]
    lines = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    assert [line.get("route") for line in lines].count("api/v1/reports/") == 20
    assert field.token not in log
    assert "amina" not in log.lower()


@pytest.fixture
def copy_of(field, tmp_path):
    """Loads the test's study into the database that some variables name."""

    def load(**variables):
        back_up(tmp_path / "backup.zip")
        restored = surveyplan("restore", tmp_path / "backup.zip", **variables)
        assert restored.returncode == 0, restored.stderr

    return load


def assert_retryable(response):
    assert response.status_code == 503
    assert int(response.headers["Retry-After"]) > 0
    assert "results" not in response.json()


def test_a_disk_that_takes_no_more_gives_a_retryable_error(field, copy_of, tmp_path):
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        needs.missing("Linux, to limit a running server's files")
    first, second = (field.report(person) for person in field.assignments()[:2])
    variables = {"SURVEYPLAN_HOME": tmp_path / "home"}
    if connection.vendor == "sqlite":
        variables |= same_database()
    else:
        copy_of(**variables)

    with Server("--web", 1, "--workers", 0, **variables) as server:

        def limit_files(size):
            for pid in server.family():
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

        assert status(send(server, field, first)) == "accepted"
        limit_files(0)
        assert_retryable(send(server, field, second))
        limit_files(resource.RLIM_INFINITY)
        assert status(send(server, field, second)) == "accepted"
        assert status(send(server, field, first)) == "duplicate"


def test_a_lost_database_gives_a_retryable_error_until_it_is_back(field, copy_of, tmp_path):
    first, second = (field.report(person) for person in field.assignments()[:2])
    with Postgres() as postgres:
        variables = {"DATABASE_URL": postgres.url, "SURVEYPLAN_HOME": tmp_path / "home"}
        copy_of(**variables)
        with Server("--web", 1, "--workers", 0, **variables) as server:
            listed = server.call("GET", "/api/v1/assignments/", field.token).json()["results"]
            assert [row["person"] for row in listed] == field.assignments()
            assert status(send(server, field, first)) == "accepted"

            postgres.stop()
            assert_retryable(send(server, field, second))
            assert server.call("GET", "/readyz").status_code == 503
            assert server.call("GET", "/healthz").status_code == 200

            postgres.start()
            assert status(send(server, field, second)) == "accepted"
            assert status(send(server, field, first)) == "duplicate"
            assert server.call("GET", "/readyz").status_code == 200
