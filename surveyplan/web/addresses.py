"""Where phones reach this server, which under `serve --wifi` is not where the coordinator does."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest


def wifi_is_on() -> bool:
    return bool(settings.WIFI_ORIGINS)


def phone_url(request: HttpRequest, path: str) -> str:
    return request.build_absolute_uri(settings.WIFI_ORIGINS.get("https", "") + path)


def collect_url(request: HttpRequest, path: str) -> str:
    """Collect trusts no authority that a user installs, so on Wi-Fi it comes by plain HTTP."""
    return request.build_absolute_uri(settings.WIFI_ORIGINS.get("http", "") + path)


def is_local(url: str) -> bool:
    """Whether only this computer can open it."""
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
