"""What a phone on the Wi-Fi sees before it trusts this computer."""

from collections.abc import Callable

import segno
from cryptography.hazmat.primitives.serialization import Encoding
from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from surveyplan.server.certificates import authority, fingerprint
from surveyplan.web.addresses import collect_url, phone_url, wifi_is_on

#: All that the plain port gives: nothing that takes a password.
IN_THE_CLEAR = ("/wifi/", "/openrosa/", "/static/")


def steps(request: HttpRequest) -> HttpResponse:
    if not wifi_is_on():
        raise Http404("Start the server with --wifi.")
    here = collect_url(request, reverse("wifi"))
    context = {
        "address": here,
        "on_phone": request.build_absolute_uri(request.path) == here,
        "picture": segno.make_qr(here, error="m").svg_data_uri(scale=7, light="#fff"),
        "app": phone_url(request, reverse("phone-app")),
        "fingerprint": fingerprint(),
    }
    return render(request, "server/wifi.html", context)


def certificate(request: HttpRequest) -> HttpResponse:
    if not wifi_is_on():
        raise Http404("Start the server with --wifi.")
    # Safari offers to install this type. Android installs an authority only from a saved file.
    android = "Android" in request.headers.get("User-Agent", "")
    return HttpResponse(
        authority()[0].public_bytes(Encoding.DER),
        content_type="application/octet-stream" if android else "application/x-x509-ca-cert",
        headers={"Content-Disposition": 'attachment; filename="surveyplan.crt"'} if android else {},
    )


def wifi_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    if not wifi_is_on():
        raise MiddlewareNotUsed
    plain_port = settings.WIFI_ORIGINS["http"].rpartition(":")[2]

    def answer(request: HttpRequest) -> HttpResponse:
        if request.get_port() == plain_port and not request.path_info.startswith(IN_THE_CLEAR):
            return redirect("wifi")
        response = get_response(request)
        if request.is_secure():
            # A cookie belongs to an address, whatever the port.
            for cookie in response.cookies.values():
                cookie["secure"] = True
        return response

    return answer
