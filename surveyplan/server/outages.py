"""A lost database or a full disk is answered with 503, which tells a phone to try again."""

import logging
import sys
from typing import Any

from django.core.signals import got_request_exception
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext_noop

from surveyplan.errors import is_outage

log = logging.getLogger("surveyplan.operations.outages")

RETRY_SECONDS = 10
MESSAGE = gettext_noop(
    "The server cannot reach its storage just now. Keep your data and try again shortly."
)


def try_again(request: HttpRequest) -> HttpResponse:
    answer: dict[str, Any] = {"status": 503, "headers": {"Retry-After": RETRY_SECONDS}}
    if "text/html" in request.headers.get("Accept", ""):
        # Without the request, because the usual page frame reads the database.
        return HttpResponse(render_to_string("server/503.html", {"message": MESSAGE}), **answer)
    return JsonResponse({"detail": MESSAGE}, **answer)


class OutageMiddleware(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        return try_again(request) if request.META.get("surveyplan.outage") else response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_outage(error):
            return None
        log.error("storage unavailable", exc_info=error)
        return try_again(request)


@receiver(got_request_exception)
def _note_outage(request: HttpRequest | None = None, **_: Any) -> None:
    """Errors in other middleware, such as saving a session, never reach `process_exception`."""
    if request is not None and is_outage(sys.exception()):
        request.META["surveyplan.outage"] = True
