"""What an enumerator's device does: fetch assignments and send reports."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.paging import Pages
from api.views import EnumeratorView
from solver.errors import InputError
from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT, deliver, open_assignments
from surveyplan.fieldwork.reports.intake import STATUSES, record_reports
from surveyplan.fieldwork.reports.payloads import ReportSerializer

MOST_REPORTS = 5000


class FollowUpSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    neighbours = serializers.ListField(child=serializers.CharField(allow_null=True))


class AssignmentSerializer(serializers.Serializer[Any]):
    person = serializers.CharField()
    name = serializers.CharField()
    site = serializers.CharField()
    attributes = serializers.DictField(child=serializers.CharField())
    wave = serializers.IntegerField()
    absences = serializers.IntegerField(help_text="Visits so far that found no one home.")
    positions = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text=f"In `coins` mode: the contacts to identify, from 0 and below {POSITIONS_SENT}.",
    )
    follow_up = FollowUpSerializer(
        allow_null=True,
        help_text="The list so far, where a top-up traces positions that are still null.",
    )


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
        page = pages.of(open_assignments(self.enumerator), request)
        return pages.get_paginated_response(deliver(self.enumerator.study, page))


@extend_schema(tags=["device"])
class Reports(EnumeratorView):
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
        results = [
            {"uuid": receipt.uuid, "status": receipt.status}
            | ({"reason": receipt.reason} if receipt.reason else {})
            for receipt in receipts
        ]
        return Response({"results": results})


urlpatterns = [
    path("assignments/", Assignments.as_view(), name="api-assignments"),
    path("reports/", Reports.as_view(), name="api-reports"),
]
