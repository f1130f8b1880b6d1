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

from surveyplan.studies.tokens import secret_digest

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
        over = attempt and _is_over("login", client_address(request))
        return _refuse(request) if over else respond(request)

    def by_token(request: HttpRequest, secret: str) -> HttpResponseBase:
        address, token = client_address(request), secret_digest(secret)
        if not secret or f"trusted:{token}" in counts:
            over = _is_over("token", token) if secret else _is_over("address", address)
            return _refuse(request) if over else respond(request)
        if counts.get(_key("address", address), 0) >= settings.RATE_LIMITS["address"]:
            return _refuse(request)
        response = respond(request)
        # The views set `auth` once they have accepted the token.
        if getattr(request, "auth", None) is None:
            _is_over("address", address)
        else:
            counts.set(f"trusted:{token}", True, TRUST_SECONDS)
            _is_over("token", token)
        return response

    return limited


def _key(kind: str, who: str) -> str:
    return f"{kind}:{who}:{int(time.time() // WINDOW)}"


def _is_over(kind: str, who: str) -> bool:
    """Count one more request, and say whether it passes the limit."""
    counts.add(key := _key(kind, who), 0, 2 * WINDOW)
    return bool(counts.incr(key) > settings.RATE_LIMITS[kind])


def _refuse(request: HttpRequest) -> HttpResponse:
    detail = "Too many requests. Nothing was stored; try again in a minute."
    if request.path_info.startswith("/openrosa/"):
        response = HttpResponse(detail, content_type="text/plain", status=429)
    elif request.path_info.startswith("/api/"):
        response = JsonResponse({"detail": detail}, status=429)
    else:
        response = render(request, "studies/accounts/too_many.html", status=429)
    response["Retry-After"] = WINDOW - int(time.time() % WINDOW)
    return response
