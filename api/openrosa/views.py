"""The OpenRosa calls that ODK Collect and KoboCollect make."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from api.openrosa.protocol import MOST_BYTES, XML, listing, message, openrosa, with_length
from solver.errors import InputError
from surveyplan.interviews.odk.attachments import content_of, files_of, hash_of, md5_of
from surveyplan.interviews.odk.form import Form, form_of, forms_of
from surveyplan.interviews.odk.submissions import record_submission
from surveyplan.models import Enumerator


@openrosa("GET")
def form_list(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    entries = [
        {
            "formID": each.id,
            "name": each.title,
            "version": each.version,
            "hash": md5_of(each.xml),
            "downloadUrl": _url(request, each, "form", token),
            "manifestUrl": _url(request, each, "manifest", token),
        }
        for each in forms_of(enumerator)
        if request.GET.get("formID") in (None, each.id)
    ]
    return listing("xforms", "xformsList", "xform", entries)


@openrosa("GET")
def form(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    return HttpResponse(_wanted(request, enumerator).xml, content_type=XML)


@openrosa("GET")
def manifest(request: HttpRequest, enumerator: Enumerator, token: str) -> HttpResponse:
    wanted = _wanted(request, enumerator)
    files = [
        {
            "filename": name,
            "hash": hash_of(wanted, name, enumerator),
            "downloadUrl": _url(request, wanted, "media", token, name),
        }
        for name in files_of(wanted)
    ]
    return listing("manifest", "xformsManifest", "mediaFile", files)


@openrosa("GET")
def media(request: HttpRequest, enumerator: Enumerator, token: str, name: str) -> HttpResponse:
    if name not in files_of(wanted := _wanted(request, enumerator)):
        return message("The form has no such file.", 404)
    content = content_of(wanted, name, enumerator)
    return HttpResponse(content, content_type="text/csv; charset=utf-8")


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


def _wanted(request: HttpRequest, enumerator: Enumerator) -> Form:
    """The interview, unless the address names the form of another visit."""
    if "visits" not in request.GET:
        return form_of(enumerator.study)
    for each in forms_of(enumerator):
        if each.visits and str(each.visits) == request.GET["visits"]:
            return each
    raise InputError("This enumerator has no such form.")


def _url(request: HttpRequest, of: Form, route: str, *arguments: str) -> str:
    query = {"visits": of.visits} if of.visits else None
    return request.build_absolute_uri(reverse(f"openrosa-{route}", args=arguments, query=query))
