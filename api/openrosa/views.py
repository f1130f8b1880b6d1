"""The OpenRosa calls that ODK Collect and KoboCollect make."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from api.openrosa.protocol import MOST_BYTES, XML, listing, message, openrosa, with_length
from solver.errors import InputError
from surveyplan.interviews.odk.attachments import FILES, hashes, md5_of
from surveyplan.interviews.odk.form import form_of
from surveyplan.interviews.odk.submissions import record_submission
from surveyplan.models import Enumerator


@openrosa("GET")
def form_list(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    current = form_of(enumerator.study)
    entry = {
        "formID": current.id,
        "name": current.title,
        "version": current.version,
        "hash": md5_of(current.xml),
        "downloadUrl": _url(request, "form", token),
        "manifestUrl": _url(request, "manifest", token),
    }
    wanted = request.GET.get("formID", current.id) == current.id
    return listing("xforms", "xformsList", "xform", [entry] if wanted else [])


@openrosa("GET")
def form(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    return HttpResponse(form_of(enumerator.study).xml, content_type=XML)


@openrosa("GET")
def manifest(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    files = [
        {"filename": name, "hash": md5, "downloadUrl": _url(request, "media", token, name)}
        for name, md5 in hashes(enumerator).items()
    ]
    return listing("manifest", "xformsManifest", "mediaFile", files)


@openrosa("GET")
def media(request: HttpRequest, enumerator: Enumerator, token: str, name: str) -> HttpResponse:
    if name not in FILES:
        return message("The form has no such file.", 404)
    return HttpResponse(FILES[name](enumerator), content_type="text/csv; charset=utf-8")


@openrosa("GET", "POST")
def submission(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    if request.method != "POST":
        return HttpResponse(status=204)
    file = with_length(request).FILES.get("xml_submission_file")
    if file is None or not file.size:
        raise InputError("The filled form must come as a file named xml_submission_file.")
    if file.size > MOST_BYTES:
        return message(f"A filled form may be at most {MOST_BYTES:,} bytes.", 413)
    receipt = record_submission(enumerator, file.read())
    if receipt.status == "rejected":
        raise InputError(receipt.reason)
    text = "Stored for your coordinator to review." if receipt.status == "flagged" else "Stored."
    return message(f"{text} {receipt.reason}".strip(), 201)


def _url(request: HttpRequest, route: str, *arguments: str) -> str:
    return request.build_absolute_uri(reverse(f"openrosa-{route}", args=arguments))
