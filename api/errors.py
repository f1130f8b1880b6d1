"""Where errors become statuses. Every error has a `detail` in plain words."""

from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from solver.errors import InputError
from surveyplan.errors import first_problem


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        return Response({"detail": str(error)}, status=400)
    if isinstance(error, ValidationError):
        return Response({"detail": first_problem(error.detail), "fields": error.detail}, status=400)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("The request is too large. Send it in parts.")}, status=413)
    if isinstance(error, RecursionError):
        return Response({"detail": _("The request is nested too deeply.")}, status=400)
    return exception_handler(error, context)
