import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from solver.errors import InputError
from surveyplan.interviews.odk.enrolment import settings_code
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.tokens import issue_token
from surveyplan.web.pages import account

LOOPBACK = ("localhost", "127.0.0.1", "[::1]")


@never_cache
@study_page(Role.COORDINATOR)
def enrol(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    context = {"enumerator": enumerator, "loopback": request.get_host().startswith(LOOPBACK)}
    if request.method == "POST":
        if not enumerator.active:
            raise InputError(f"{enumerator.name} is not active. Make them active first.")
        token = issue_token(enumerator=enumerator, label="ODK Collect", by=account(request))
        form_list = request.build_absolute_uri(reverse("openrosa-forms", args=[token]))
        address = form_list.removesuffix("/formList")
        code = segno.make_qr(settings_code(enumerator, address), error="l")
        context |= {"address": address, "picture": code.svg_data_uri(scale=5, light="#fff")}
    return render(request, "interviews/odk/enrol.html", context)
