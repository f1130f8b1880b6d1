"""The two calls of every sync go to their views without the middleware that only pages need.

Sessions, CSRF, messages and static files mean nothing to a bearer token. The host check, the
size and rate limits, the answer to an outage and the security headers all still apply.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from csp.constants import HEADER
from csp.utils import build_policy
from django.conf import settings
from django.core.handlers.exception import convert_exception_to_response
from django.http import HttpRequest, HttpResponse
from django.urls import resolve

from surveyplan.server.languages import PageLanguage
from surveyplan.server.outages import OutageMiddleware
from surveyplan.server.request_size import SizeLimit
from surveyplan.studies.accounts.rate_limits import rate_limits

PATHS = ("/api/v1/reports/", "/api/v1/assignments/")


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    route, policy = cache(resolve), build_policy()
    outages = OutageMiddleware(get_response)

    def view(request: HttpRequest) -> Any:
        request.resolver_match = match = route(request.path_info)
        try:
            response = match.func(request)
            return response.render() if hasattr(response, "render") else response
        except Exception as error:
            if unavailable := outages.process_exception(request, error):
                return unavailable
            raise

    answering: Any = convert_exception_to_response(view)
    checked = SizeLimit(PageLanguage(rate_limits(answering)))

    def answer(request: HttpRequest) -> HttpResponse:
        if request.path_info not in PATHS:
            return get_response(request)
        request.get_host()
        response: Any = checked(request)
        response["Content-Length"] = len(response.content)
        response["X-Frame-Options"], response[HEADER] = settings.X_FRAME_OPTIONS, policy
        return response

    return answer
