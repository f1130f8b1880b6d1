"""Logs as one JSON object a line, with no names and no tokens.

Paths hold tokens and roster ids, and an exception's text may quote a row. Secrets cannot be
recognised reliably, so such text is never written at all: a request is logged by its route's
pattern, and an exception by its type and stack.
"""

import json
import logging
import sys
import time
import traceback
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

log = logging.getLogger("surveyplan.requests")

METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "event": _event(record),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            line |= _describe(record.exc_info[1])
        return json.dumps(line, default=str)


def _event(record: logging.LogRecord) -> str:
    """The message without the text that was to be filled in."""
    if settings.DEBUG:
        return record.getMessage()
    if record.name.startswith("django.security"):
        return "request refused"
    if record.name == "django.request":
        return "request failed"
    if not isinstance(record.msg, str):
        return type(record.msg).__name__
    if record.name.startswith("gunicorn") and record.msg.startswith("Invalid request"):
        return "invalid request"
    if isinstance(record.args, tuple) and all(isinstance(a, int | float) for a in record.args):
        return record.getMessage()
    return record.msg.strip()


def _describe(error: BaseException) -> dict[str, Any]:
    cause = error.__cause__ or error
    code = next(
        filter(None, (getattr(cause, a, None) for a in ("sqlite_errorname", "sqlstate", "errno"))),
        None,
    )
    frames = traceback.extract_tb(error.__traceback__)
    return {
        "error": type(error).__name__,
        **({"code": code} if code else {}),
        **({"detail": str(error)} if settings.DEBUG else {}),
        "stack": [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames],
    }


def log_as_a_service() -> None:
    """Log every request and job, unless a level is set or a person is watching a terminal."""
    if not settings.LOG_LEVEL and not sys.stderr.isatty():
        logging.getLogger("surveyplan").setLevel(logging.INFO)


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def answer(request: HttpRequest) -> HttpResponse:
        began = time.perf_counter()
        response = get_response(request)
        match = request.resolver_match
        fields = {
            "method": request.method if request.method in METHODS else "other",
            "route": match.route if match else None,
            "status": response.status_code,
            "ms": round((time.perf_counter() - began) * 1000, 1),
        }
        level = logging.ERROR if response.status_code >= 500 else logging.INFO
        log.log(level, "request", extra={"fields": fields})
        return response

    return answer
