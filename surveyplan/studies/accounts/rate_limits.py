"""Rate limits for the API, OpenRosa and the pages that need no login.

Counts are kept by the minute in each web process's memory, so a request costs no query and no
round trip. A team may share one address: whoever shows a good token is counted by that token.
"""

import time
from collections.abc import Callable
from ipaddress import ip_address

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render

from surveyplan.studies.tokens import digest_of

WINDOW = 60
#: How long a token that was accepted stays exempt from its address's limit.
TRUST_SECONDS = 24 * 3600
OPEN_PAGES = ("/login/", "/join/", "/reset/")

counts = LocMemCache("rate-limits", {"OPTIONS": {"MAX_ENTRIES": 50_000}})


def client_address(request: HttpRequest) -> str:
    """Behind the proxy, the last forwarded address: any before it are the client's own claim."""
    if settings.SECURE_PROXY_SSL_HEADER:
        forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").rpartition(",")[2].strip()
        try:
            return str(ip_address(forwarded))
        except ValueError:
            pass
    return str(request.META.get("REMOTE_ADDR") or "127.0.0.1")


def rate_limits(
    respond: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def limited(request: HttpRequest) -> HttpResponseBase:
        path = request.path_info
        if path.startswith("/openrosa/"):
            return by_token(request, path.split("/")[2])
        if path.startswith("/api/"):
            return by_token(request, request.META.get("HTTP_AUTHORIZATION", ""))
        attempt = request.method == "POST" and path.startswith(OPEN_PAGES)
        if attempt and _count("login", client_address(request)) > settings.RATE_LIMITS["login"]:
            return _wait(render(request, "studies/accounts/too_many.html", status=429))
        return respond(request)

    def by_token(request: HttpRequest, secret: str) -> HttpResponseBase:
        if not secret:
            over = _count("address", client_address(request)) > settings.RATE_LIMITS["address"]
            return _refuse(request) if over else respond(request)
        token = digest_of(secret)
        trusted = f"trusted:{token}" in counts
        if (
            not trusted
            and _so_far("address", client_address(request)) >= (settings.RATE_LIMITS["address"])
        ):
            return _refuse(request)
        if trusted and _count("token", token) > settings.RATE_LIMITS["token"]:
            return _refuse(request)
        response = respond(request)
        # The views set `auth` once they have accepted the token.
        if getattr(request, "auth", None) is None:
            _count("address", client_address(request))
        elif not trusted:
            counts.set(f"trusted:{token}", True, TRUST_SECONDS)
            _count("token", token)
        return response

    return limited


def _key(kind: str, who: str) -> str:
    return f"{kind}:{who}:{int(time.time() // WINDOW)}"


def _so_far(kind: str, who: str) -> int:
    return int(counts.get(_key(kind, who), 0))


def _count(kind: str, who: str) -> int:
    key = _key(kind, who)
    try:
        return counts.incr(key)
    except ValueError:
        counts.set(key, 1, WINDOW)
        return 1


def _refuse(request: HttpRequest) -> HttpResponse:
    detail = "Too many requests. Nothing was stored; try again in a minute."
    if request.path_info.startswith("/openrosa/"):
        return _wait(HttpResponse(detail, content_type="text/plain", status=429))
    return _wait(JsonResponse({"detail": detail}, status=429))


def _wait(response: HttpResponse) -> HttpResponse:
    response["Retry-After"] = WINDOW - int(time.time() % WINDOW)
    return response
