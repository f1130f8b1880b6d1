import errno
import json
import logging
import shutil

import pytest
from django.db import OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder

from solver.errors import InputError
from surveyplan.server.database import migrate
from surveyplan.server.logs import JsonFormatter


def test_probes_answer_by_address_and_without_tls(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True
    for path in ("/healthz", "/readyz"):
        assert client.get(path, headers={"Host": "pod-7"}).json()["status"] == "ok"


def test_a_full_disk_is_not_ready(db, client, monkeypatch):
    full = shutil.disk_usage("/")._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    response = client.get("/readyz")
    assert (response.status_code, response.json()["disk"]) == (503, "full")


def test_a_database_from_a_newer_version_is_neither_ready_nor_touched(db, client):
    MigrationRecorder(connection).record_applied("surveyplan", "9999_future")
    assert client.get("/readyz").status_code == 503
    with pytest.raises(InputError, match="newer surveyplan"):
        migrate()


@pytest.mark.parametrize("error", [OperationalError("gone"), OSError(errno.ENOSPC, "full")])
@pytest.mark.parametrize(
    "place",
    [
        "django.contrib.sessions.backends.db.SessionStore.load",
        "django.contrib.sessions.middleware.SessionMiddleware.process_response",
    ],
)
def test_a_page_says_to_try_again_when_storage_fails(browser_client, monkeypatch, error, place):
    def fail(*_):
        raise error

    monkeypatch.setattr(place, fail)
    browser_client.raise_request_exception = False
    response = browser_client.get("/", headers={"Accept": "text/html"})
    assert response.status_code == 503
    assert "Try again shortly" in response.text


@pytest.mark.parametrize(
    ("logger", "message", "arguments"),
    [
        ("django.request", "%s: %s", ("Internal Server Error", "/openrosa/SECRET/")),
        ("django.security.DisallowedHost", "Invalid HTTP_HOST header: 'SECRET'", ()),
        ("django.security.csrf", "Forbidden (%s): %s", ("no token", "/reset/SECRET/")),
        ("gunicorn.error", "Invalid request from ip=::1: Invalid request line: /SECRET", ()),
        ("gunicorn.error", "Error handling request %s", ("/openrosa/SECRET/",)),
        ("axes.handlers.database", "Locking out %s", ("SECRET",)),
    ],
)
def test_a_log_line_has_the_stack_but_no_text_from_outside(logger, message, arguments):
    name = "SECRET"
    with pytest.raises(KeyError) as caught:
        raise KeyError(name)
    error = (caught.type, caught.value, caught.tb)
    record = logging.LogRecord(logger, logging.ERROR, "", 0, message, arguments, error)
    line = JsonFormatter().format(record)
    assert name not in line
    assert json.loads(line)["error"] == "KeyError"
    assert __file__ in json.loads(line)["stack"][0]


def test_an_oversized_request_is_refused_unread(client):
    assert client.post("/login/", CONTENT_LENGTH=str(2**30)).status_code == 413
