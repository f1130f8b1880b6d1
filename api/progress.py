"""How a study's fieldwork stands. Planners may read it too, so it names no respondent."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.views import StudyView
from surveyplan.fieldwork.assignments.holdups import KINDS, holdups_of
from surveyplan.fieldwork.assignments.outlook import last_heard, outlook_of
from surveyplan.fieldwork.assignments.progress import Tally
from surveyplan.fieldwork.assignments.refresh import refresh_assignments


class TallySerializer(serializers.Serializer[Any]):
    interviewed = serializers.IntegerField()
    open = serializers.IntegerField()
    no_response = serializers.IntegerField()
    response_rate = serializers.FloatField(allow_null=True)


class StretchSerializer(TallySerializer):
    share = serializers.IntegerField(help_text="Interviews in all. In waves, an estimate.")
    left = serializers.IntegerField(help_text="Still to be made, handed out or not.")
    pace = serializers.FloatField(allow_null=True, help_text="Interviews a day, over a week.")
    finish = serializers.DateField(allow_null=True, help_text="The likely last day.")


class SiteProgressSerializer(StretchSerializer):
    stopped = serializers.BooleanField(help_text="Ended by a coordinator.")


class EnumeratorProgressSerializer(TallySerializer):
    last_sync_at = serializers.DateTimeField(allow_null=True, help_text="Or their last report.")


class HoldupSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(list(KINDS.items()))
    count = serializers.IntegerField(help_text="Of the visits, tries, sites or reports.")
    site = serializers.CharField(allow_null=True)
    enumerator = serializers.IntegerField(source="enumerator.pk", allow_null=True)
    since = serializers.DateTimeField(allow_null=True)


class ProgressSerializer(StretchSerializer):
    finished = serializers.BooleanField()
    unassigned = serializers.IntegerField(help_text="Open, with no enumerator for their site.")
    held_back = serializers.IntegerField(help_text="Traced, but the cap may yet cut them.")
    beyond_limit = serializers.IntegerField(help_text="Traced, but the limit has no room.")
    by_wave = serializers.DictField(child=TallySerializer())
    by_site = serializers.DictField(child=SiteProgressSerializer())
    by_enumerator = serializers.DictField(child=EnumeratorProgressSerializer())
    by_day = serializers.DictField(
        child=serializers.IntegerField(), help_text="Interviews received on the last eight days."
    )
    holdups = HoldupSerializer(many=True)


@extend_schema(tags=["fieldwork"])
class FieldworkProgress(StudyView):
    roles = ()

    @extend_schema(
        summary="How fieldwork stands, and what holds it up", responses=ProgressSerializer
    )
    def get(self, request: Request, study_id: str) -> Response:
        refresh_assignments(self.study)
        outlook, heard = outlook_of(self.study), last_heard(self.study)
        counts = outlook.counts
        team = {pk: counts.by_enumerator.get(pk, Tally()) for pk in {*counts.by_enumerator, *heard}}
        answer = (
            vars(outlook.whole)
            | vars(counts)
            | {
                "finished": counts.finished,
                "response_rate": counts.response_rate,
                "by_site": outlook.sites,
                "by_enumerator": {
                    pk: {
                        **asdict(tally),
                        "response_rate": tally.response_rate,
                        "last_sync_at": heard.get(pk),
                    }
                    for pk, tally in sorted(team.items())
                },
                "by_day": dict(outlook.days),
                "holdups": holdups_of(outlook, heard),
            }
        )
        return Response(ProgressSerializer(answer).data)


urlpatterns = [
    path("studies/<uuid:study_id>/progress/", FieldworkProgress.as_view(), name="api-progress"),
]
