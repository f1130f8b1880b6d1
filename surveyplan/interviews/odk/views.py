import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from solver.errors import InputError
from surveyplan.interviews.odk.enrolment import settings_code
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.tokens import issue_token
from surveyplan.web.addresses import collect_url, is_local
from surveyplan.web.pages import account


@never_cache
@study_page(Role.COORDINATOR)
def enrol(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    server = collect_url(request, "/")
    context = {"enumerator": enumerator, "local": is_local(server)}
    context["encrypted"] = server.startswith("https:")
    if request.method == "POST":
        if not enumerator.active:
            message = _("%(name)s is not active. Make them active first.")
            raise InputError(message % {"name": enumerator.name})
        token = issue_token(enumerator=enumerator, label="ODK Collect", by=account(request))
        form_list = collect_url(request, reverse("openrosa-forms", args=[token]))
        address = form_list.removesuffix("/formList")
        text = settings_code(enumerator, address, delete_sent="keep_sent" not in request.POST)
        code = segno.make_qr(text, error="l")
        context |= {"address": address, "picture": code.svg_data_uri(scale=5, light="#fff")}
    return render(request, "interviews/odk/enrol.html", context)
