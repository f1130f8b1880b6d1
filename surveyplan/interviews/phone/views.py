"""The coordinator's pages for phones: enrolment, homes, photos and exported reports."""

from typing import IO, Any

import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from solver.errors import InputError
from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.locations import located_visits
from surveyplan.interviews.phone.enrolment import LIFETIME, issue_code
from surveyplan.interviews.phone.homes import plot_homes
from surveyplan.interviews.phone.outbox import import_outbox
from surveyplan.interviews.phone.photos import MOST_FILES, import_photos, remove_photos
from surveyplan.interviews.phone.shell import enrolment_link
from surveyplan.models import Role, Study
from surveyplan.models.phone import Photo
from surveyplan.studies.access import study_page
from surveyplan.studies.places import coordinate_columns
from surveyplan.studies.roster import current_people, site_sizes
from surveyplan.web.addresses import is_local, phone_url, wifi_is_on
from surveyplan.web.pages import account


@never_cache
@study_page(Role.COORDINATOR)
def enrol(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    address = phone_url(request, reverse("phone-app"))
    context: dict[str, Any] = {
        "enumerator": enumerator,
        "address": address,
        "days": LIFETIME.days,
        "local": is_local(address),
        "secure": address.startswith("https:"),
        "wifi": wifi_is_on(),
    }
    if request.method == "POST":
        code, enrolment = issue_code(enumerator, account(request))
        link = enrolment_link(request, code)
        picture = segno.make_qr(link, error="m").svg_data_uri(scale=7, light="#fff")
        context |= {"code": code, "enrolment": enrolment, "link": link, "picture": picture}
    return render(request, "interviews/phone/enrol.html", context)


@study_page(Role.COORDINATOR)
def enrolment_state(
    request: HttpRequest, study: Study, enumerator_id: int, enrolment_id: int
) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    enrolment = enumerator.enrolments.filter(pk=enrolment_id).first()
    return render(request, "interviews/phone/enrolment.html", {"enrolment": enrolment})


@study_page(Role.COORDINATOR)
def homes(request: HttpRequest, study: Study) -> HttpResponse:
    refresh_assignments(study)
    sites = list(site_sizes(study))
    site = request.GET["site"] if request.GET.get("site") in sites else next(iter(sites), "")
    visits = list(located_visits(study, site))
    context = {
        "sites": sites,
        "site": site,
        "plot": plot_homes(study, site, visits),
        "located": bool(visits),
        "far": [visit for visit in visits if visit.far],
        "on_phones": bool(coordinate_columns(study.phone_columns)),
    }
    return render(request, "interviews/phone/homes.html", context)


@study_page(Role.COORDINATOR)
def photos(request: HttpRequest, study: Study) -> HttpResponse:
    if "remove" in request.POST:
        remove_photos(study, account(request))
        messages.success(request, _("The photos are deleted. Phones drop them at their next sync."))
        return redirect("roster-photos", study.pk)
    posted = request.method == "POST"
    context = {
        "result": import_photos(study, _uploads(request), account(request)) if posted else None,
        "people": current_people(study).count(),
        "with_photo": Photo.objects.filter(person__in=current_people(study)).count(),
        "most": MOST_FILES,
    }
    return render(request, "interviews/phone/photos.html", context)


@study_page(Role.COORDINATOR)
def outbox(request: HttpRequest, study: Study) -> HttpResponse:
    result = None
    if request.method == "POST":
        name, file = _uploads(request)[0]
        result = import_outbox(study, name, file, account(request))
    return render(request, "interviews/phone/outbox.html", {"result": result})


def _uploads(request: HttpRequest) -> list[tuple[str, IO[bytes]]]:
    if "file" not in request.FILES:
        raise InputError(_("Choose a file first."))
    return [(str(upload.name), upload) for upload in request.FILES.getlist("file")]
