"""What every OpenRosa exchange has in common: the token in the path, the headers, and XML."""

from collections.abc import Callable
from functools import wraps
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.gzip import gzip_page

from solver.errors import InputError
from surveyplan.studies.questions.xlsform.rows import plain
from surveyplan.studies.tokens import find_token

MOST_BYTES = 10_000_000
XML = "text/xml; charset=utf-8"

View = Callable[..., HttpResponse]


def openrosa(*methods: str) -> Callable[[View], View]:
    """Let in an enumerator's token, and pass the view the enumerator."""

    def decorate(view: View) -> View:
        def answer(request: HttpRequest, token: str, **arguments: Any) -> HttpResponse:
            found = find_token(token)
            if found is None or found.enumerator is None:
                refusal = (
                    "This phone's code is no longer valid. Ask your coordinator for a new one."
                )
                # Collect takes a 403 for a fault of the server. For a 401 it shows its own request
                # for a password, so these words reach only other clients.
                return message(refusal, 401, {"WWW-Authenticate": 'Bearer realm="surveyplan"'})
            request.auth = found  # type: ignore[attr-defined]
            if request.method not in (*methods, "HEAD"):
                allowed = {"Allow": ", ".join((*methods, "HEAD"))}
                return message(f"This address takes {' and '.join(methods)}.", 405, allowed)
            try:
                return view(request, found.enumerator, token, **arguments)
            except InputError as error:
                return message(str(error), 400)

        @csrf_exempt
        @gzip_page
        @wraps(view)
        def with_headers(request: HttpRequest, **arguments: Any) -> HttpResponse:
            response = answer(request, **arguments)
            response["X-OpenRosa-Version"] = "1.0"
            response["X-OpenRosa-Accept-Content-Length"] = MOST_BYTES
            response["Cache-Control"] = "no-store"
            return response

        return with_headers

    return decorate


def with_length(request: HttpRequest) -> HttpRequest:
    """OpenRosa lets a client send its body in chunks, which Django would read as empty."""
    if request.META.get("CONTENT_LENGTH") or not request.META.get("wsgi.input_terminated"):
        return request
    body = request.META["wsgi.input"].read(2 * MOST_BYTES)
    return WSGIRequest(request.META | {"CONTENT_LENGTH": len(body), "wsgi.input": BytesIO(body)})


def listing(root: str, namespace: str, item: str, items: list[dict[str, str]]) -> HttpResponse:
    document = Element(root, xmlns=f"http://openrosa.org/xforms/{namespace}")
    for fields in items:
        entry = SubElement(document, item)
        for name, text in fields.items():
            SubElement(entry, name).text = text
    return HttpResponse(tostring(document, "utf-8", xml_declaration=True), content_type=XML)


def message(text: str, status: int, headers: dict[str, str] | None = None) -> HttpResponse:
    """Collect shows `text` to the enumerator, as the answer to a form that it sent."""
    document = Element("OpenRosaResponse", xmlns="http://openrosa.org/http/response")
    nature = "submit_success" if status < 300 else "error"
    SubElement(document, "message", nature=nature).text = plain(text)
    content = tostring(document, "utf-8", xml_declaration=True)
    return HttpResponse(content, content_type=XML, status=status, headers=headers)
