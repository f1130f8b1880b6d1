"""An enumerator's invitations and follow-up visits. Their reports go to `reports/`."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.devices import PrivateView
from api.paging import Pages
from surveyplan.fieldwork.visits.delivery import deliver_visits, open_visits


class VisitFormSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="`invitation` or `follow_up`.")
    title = serializers.CharField()
    version = serializers.IntegerField()
    questionnaire = serializers.JSONField(help_text="Shaped like a study's.")


class VisitSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    form = serializers.IntegerField()
    person = serializers.CharField()
    name = serializers.CharField()
    site = serializers.CharField()
    attributes = serializers.DictField(child=serializers.CharField())
    absences = serializers.IntegerField()
    absent_at = serializers.DateTimeField(allow_null=True)
    come_back = serializers.CharField(allow_null=True)
    note = serializers.CharField(help_text="From the last absence.")


class VisitPage(serializers.Serializer[Any]):
    forms = VisitFormSerializer(many=True)
    results = VisitSerializer(many=True)
    next = serializers.URLField(allow_null=True)


@extend_schema(tags=["device"])
class Visits(PrivateView):
    @extend_schema(
        summary="Whom to invite or follow up. None of these is an interview",
        description='Send each outcome to `reports/` as `{"kind": "visit", "uuid", "visit": id, '
        '"outcome", "values": {question id: answer}}`. The outcome is `complete`, `refused`, '
        "`absent`, `not_found` or `moved_or_died`.",
        responses=VisitPage,
    )
    def get(self, request: Request) -> Response:
        pages = Pages()
        visits = pages.of(open_visits(self.enumerator), request)
        forms = VisitFormSerializer(dict.fromkeys(visit.form for visit in visits), many=True).data
        results = deliver_visits(self.enumerator.study, visits)
        return Response({"forms": forms, "results": results, "next": pages.get_next_link()})


urlpatterns = [path("visits/", Visits.as_view(), name="api-visits")]
