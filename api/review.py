"""Review: flagged reports, and back-checks."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Probability
from api.paging import Pages
from api.people import ReportStateSerializer
from api.views import StudyView
from surveyplan.fieldwork.reports.payloads import RosterId
from surveyplan.fieldwork.review import corrections, quality
from surveyplan.fieldwork.review.showing import typed_person
from surveyplan.models import BackCheck, Report


class SettlementSerializer(serializers.Serializer[Any]):
    action = serializers.ChoiceField(
        ["use", "identify", "leave"],
        help_text="Let it count; say that `unknown` meant `person`; or only leave the queue.",
    )
    unknown = RosterId(default="")
    person = RosterId(default="")


class BackCheckSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    report = ReportStateSerializer(read_only=True)
    result = serializers.ChoiceField(BackCheck.Result.choices)


class BackCheckDrawSerializer(serializers.Serializer[Any]):
    share = Probability(help_text="Of each enumerator's interviews.", write_only=True)
    drawn = serializers.IntegerField(read_only=True)


@extend_schema(tags=["review"])
class Queue(StudyView):
    pagination_class = Pages

    @extend_schema(
        summary="The flagged reports",
        operation_id="studies_review_list",
        responses=ReportStateSerializer(many=True),
    )
    def get(self, request: Request, **path: Any) -> Response:
        pages = Pages()
        page = pages.of(self.study.reports.filter(needs_review=True), request)
        return pages.get_paginated_response(ReportStateSerializer(page, many=True).data)


@extend_schema(tags=["review"])
class Settle(StudyView):
    @extend_schema(
        summary="Settle a flagged report",
        request=SettlementSerializer,
        responses=ReportStateSerializer,
    )
    def post(self, request: Request, report_id: int, **path: Any) -> Response:
        report = get_object_or_404(self.study.reports, pk=report_id)
        body = self.valid(SettlementSerializer)
        if body["action"] == "use":
            corrections.use_report(report, self.user)
        elif body["action"] == "identify":
            person = typed_person(self.study, body["person"])
            corrections.identify(report, body["unknown"], person, self.user)
        else:
            corrections.leave_report(report, self.user)
        return Response(ReportStateSerializer(Report.objects.get(pk=report_id)).data)


@extend_schema(tags=["review"])
class BackChecks(StudyView):
    pagination_class = Pages

    @extend_schema(summary="The interviews to verify", responses=BackCheckSerializer(many=True))
    def get(self, request: Request, **path: Any) -> Response:
        pages = Pages()
        checks = BackCheck.objects.filter(report__study=self.study).select_related("report")
        page = pages.of(checks, request)
        return pages.get_paginated_response(BackCheckSerializer(page, many=True).data)

    @extend_schema(
        summary="Draw interviews to verify",
        request=BackCheckDrawSerializer,
        responses=BackCheckDrawSerializer,
    )
    def post(self, request: Request, **path: Any) -> Response:
        share = self.valid(BackCheckDrawSerializer)["share"]
        return Response({"drawn": quality.draw_back_checks(self.study, share, self.user)})


@extend_schema(tags=["review"])
class OneBackCheck(StudyView):
    @extend_schema(
        summary="Record what a check found",
        request=BackCheckSerializer,
        responses=BackCheckSerializer,
    )
    def put(self, request: Request, check_id: int, **path: Any) -> Response:
        check = get_object_or_404(BackCheck, report__study=self.study, pk=check_id)
        quality.record_back_check(check, self.valid(BackCheckSerializer)["result"], self.user)
        return Response(BackCheckSerializer(check).data)


_study = [
    path("review/", Queue.as_view()),
    path("review/<int:report_id>/", Settle.as_view()),
    path("back-checks/", BackChecks.as_view()),
    path("back-checks/<int:check_id>/", OneBackCheck.as_view()),
]
urlpatterns = [path("studies/<uuid:study_id>/", include(_study))]
