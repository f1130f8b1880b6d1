"""What an enumerator's device does: fetch assignments and send reports."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.json import strict_constant

from api.paging import Pages
from api.views import EnumeratorView
from solver.errors import InputError
from surveyplan.fieldwork.assignments.allowances import take_allowances
from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT, deliver, open_assignments
from surveyplan.fieldwork.reports.intake import STATUSES, record_device_reports, record_reports
from surveyplan.fieldwork.reports.payloads import Receipt, ReportSerializer

MOST_REPORTS = 5000
JSON = "application/json"
_STRICT_JSON = json.JSONDecoder(parse_constant=strict_constant)


class FollowUpSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    neighbours = serializers.ListField(child=serializers.CharField(allow_null=True))


class NamerSerializer(serializers.Serializer[Any]):
    person = serializers.CharField()
    name = serializers.CharField()


class AssignmentSerializer(serializers.Serializer[Any]):
    person = serializers.CharField()
    name = serializers.CharField()
    site = serializers.CharField()
    attributes = serializers.DictField(child=serializers.CharField())
    wave = serializers.IntegerField()
    absences = serializers.IntegerField(help_text="Visits so far that found no one home.")
    absent_at = serializers.DateTimeField(allow_null=True, help_text="The last of those.")
    come_back = serializers.DateTimeField(allow_null=True)
    note = serializers.CharField(help_text="Left at an earlier visit.")
    named_by = NamerSerializer(allow_null=True, help_text="For someone added in the field.")
    positions = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text=f"In `coins` mode: the contacts to identify, from 0 and below {POSITIONS_SENT}.",
    )
    follow_up = FollowUpSerializer(
        allow_null=True,
        help_text="The list so far, where a top-up traces positions that are still null.",
    )


def _ids(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class AllowanceSerializer(serializers.Serializer[Any]):
    site = serializers.CharField()
    left = serializers.IntegerField(help_text="Interviews beyond those done or open.")
    visits = serializers.IntegerField(help_text="Tries for someone who is absent.")
    order = _ids("The people whom this phone may choose, as drawn.")
    initial = serializers.IntegerField(help_text="How many of them are initial nodes.")
    replace = serializers.BooleanField()
    answers = serializers.ListField(child=_ids("One interview's list, with no respondent."))
    done = _ids("Interviewed.")
    open = _ids("Handed out, or awaiting a revisit.")
    lost = _ids("Gave no list.")
    groups = serializers.DictField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="By person of the site: their group in each column that phones get, and that "
        "divides the site. Anyone else is in group 0.",
    )
    coins = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="In `coins` mode, by person: hexadecimal, with bit i set to ask position i.",
    )


class AllowancesSerializer(serializers.Serializer[Any]):
    results = AllowanceSerializer(many=True)
    held_elsewhere = _ids("Sites whose allowance is on another phone of this enumerator.")


class ReceiptSerializer(serializers.Serializer[Any]):
    uuid = serializers.CharField(allow_null=True)
    status = serializers.ChoiceField(STATUSES)
    reason = serializers.CharField(required=False)


@extend_schema(tags=["device"])
class Assignments(EnumeratorView):
    pagination_class = Pages

    @extend_schema(
        summary="Whom to interview, current with every report acknowledged",
        responses=AssignmentSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        pages = Pages()
        page = pages.of(open_assignments(self.enumerator, taking=True), request)
        return pages.get_paginated_response(deliver(self.enumerator.study, page))


@extend_schema(tags=["device"])
class Allowances(EnumeratorView):
    @extend_schema(
        summary="In an offline plan, take what the phone needs to choose its own leads",
        description="From then on the server chooses nobody for this phone.",
        responses=AllowancesSerializer,
    )
    def get(self, request: Request) -> Response:
        return Response(vars(take_allowances(self.enumerator, self.token)))


@extend_schema(tags=["device"])
class Reports(EnumeratorView):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        """The framework's steps cost more than storing a report, so only odd requests take them."""
        upload = _plain_upload(request)
        stored = upload and record_device_reports(*upload)
        if not stored:
            return super().dispatch(request, *args, **kwargs)
        request.auth, receipts = stored  # type: ignore[attr-defined]
        content = JSONRenderer().render(_results(receipts))
        return HttpResponse(content, JSON, headers={"Allow": "POST, OPTIONS"})

    @extend_schema(
        summary="Send reports",
        description="Each report gets its own status, and one that is `rejected` does not sink "
        "the rest. With any other status it is stored, and the device can let go of it.",
        request=inline_serializer("Batch", {"reports": ReportSerializer(many=True)}),
        responses=inline_serializer("Receipts", {"results": ReceiptSerializer(many=True)}),
    )
    def post(self, request: Request) -> Response:
        reports = request.data.get("reports") if isinstance(request.data, dict) else None
        if not isinstance(reports, list):
            raise InputError('Send a JSON object with a list of reports: {"reports": [...]}.')
        if len(reports) > MOST_REPORTS:
            raise InputError(f"Send at most {MOST_REPORTS:,} reports at a time.")
        receipts = record_reports(self.enumerator.study, reports, enumerator=self.enumerator)
        return Response(_results(receipts))


def _results(receipts: list[Receipt]) -> dict[str, Any]:
    results = [
        {"uuid": receipt.uuid, "status": receipt.status}
        | ({"reason": receipt.reason} if receipt.reason else {})
        for receipt in receipts
    ]
    return {"results": results}


def _plain_upload(request: HttpRequest) -> tuple[str, list[Any]] | None:
    """The token and the reports of a request that needs no negotiation and has no fault."""
    meta = request.META
    scheme, _, secret = meta.get("HTTP_AUTHORIZATION", "").partition(" ")
    plain = (
        (request.method, scheme, meta.get("CONTENT_TYPE")) == ("POST", "Bearer", JSON)
        and meta.get("HTTP_ACCEPT", JSON) in (JSON, "*/*")
        and not meta.get("QUERY_STRING")
        # Anything longer is read only once its token has been checked.
        and len(str(meta.get("CONTENT_LENGTH"))) <= 5
    )
    try:
        body = _STRICT_JSON.decode(request.body.decode()) if plain else None
    except (ValueError, RecursionError):
        return None
    reports = body.get("reports") if isinstance(body, dict) else None
    return (secret, reports) if isinstance(reports, list) and len(reports) <= MOST_REPORTS else None


urlpatterns = [
    path("assignments/", Assignments.as_view(), name="api-assignments"),
    path("allowances/", Allowances.as_view(), name="api-allowances"),
    path("reports/", Reports.as_view(), name="api-reports"),
]
