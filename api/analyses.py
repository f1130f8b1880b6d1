"""Choosing seeds from a study's answers."""

from typing import Any
from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Probability, Text
from api.views import StudyView
from surveyplan.models import Job, Role
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.from_survey import service


def _count(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(**{"min_value": 0, "max_value": 10**9, **options})


class SeedLimitsSerializer(serializers.Serializer[Any]):
    excluded = serializers.ListField(child=Text(), required=False, help_text="May not be seeds.")
    already_seeded = serializers.ListField(child=Text(), required=False)
    quota = _count(required=False, allow_null=True, help_text="The most seeds in any one site.")
    site_quotas = serializers.DictField(child=_count(), required=False, help_text="By site.")
    weight_column = Text(required=False, help_text="A roster column: what each person counts for.")
    weight_value = Text(required=False, help_text="Count only those with this in that column.")


class NewAnalysisSerializer(serializers.Serializer[Any]):
    k = _count(min_value=1, help_text="How many seeds.")
    p = Probability(help_text="The chance that a tie passes it on; at most the probe probability.")
    seed = _count(max_value=service.LARGEST_SEED, required=False, allow_null=True)
    constraints = SeedLimitsSerializer(required=False)


class AnalysisStateSerializer(NewAnalysisSerializer):
    id = serializers.UUIDField()
    job = serializers.UUIDField(source="job_id")
    status = serializers.ChoiceField(Job.Status.choices, source="job.status")
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error")
    created_at = serializers.DateTimeField(source="job.created_at")
    reproduces = serializers.UUIDField(source="reproduces_id", allow_null=True)


class MethodScoreSerializer(serializers.Serializer[Any]):
    mean = serializers.FloatField()
    ci95 = serializers.ListField(child=serializers.FloatField())
    share = serializers.FloatField(allow_null=True, help_text="Of the full-information spread.")


class AnalysedFieldworkSerializer(serializers.Serializer[Any]):
    people = _count()
    interviews = _count()
    no_response = _count()
    response_rate = serializers.FloatField(allow_null=True)
    still_needed = _count(help_text="Assignments that were open.")
    complete = serializers.BooleanField()
    sketch_lacks = _count(help_text="Answers that PROBE asks for and did not have.")
    edge_queries = serializers.IntegerField()
    cut_components = _count(help_text="Cut short by the cap; PRUNE is not exact in these.")


class ForecastSerializer(serializers.Serializer[Any]):
    k = _count()
    expected = serializers.FloatField(allow_null=True, help_text="Null if there is only a floor.")
    low = serializers.FloatField(help_text="Of the 90% interval for the expected reach.")
    high = serializers.FloatField(allow_null=True)
    at_least = serializers.FloatField(help_text="One campaign reaches this with 90% probability.")
    reason = serializers.CharField(help_text="Why there is only a floor.")


class OtherPSerializer(serializers.Serializer[Any]):
    p = serializers.FloatField()
    keep = serializers.FloatField(help_text="Share of the reach of seeds chosen for this p.")
    shared = _count(help_text="Seeds that are in both choices.")
    reach = serializers.FloatField(allow_null=True)


class MoreInterviewsSerializer(serializers.Serializer[Any]):
    interviews = _count()
    gain = serializers.FloatField(help_text="As a share of the reach.")
    error = serializers.FloatField(help_text="The gain's standard error.")


class AnalysisResultSerializer(serializers.Serializer[Any]):
    seeds = serializers.DictField(
        child=serializers.ListField(child=Text()),
        help_text="Roster ids by method: recommended and seed; with a reference network also "
        "full_information, random and one_hop. Empty until the analysis is done.",
    )
    stand_ins = serializers.ListField(child=Text(allow_null=True), required=False)
    scores = serializers.DictField(
        child=MethodScoreSerializer(),
        required=False,
        allow_null=True,
        help_text="By method, on the reference network. Null where there is none.",
    )
    fieldwork = AnalysedFieldworkSerializer(required=False)
    forecast = ForecastSerializer(required=False)
    curve = ForecastSerializer(many=True, required=False, help_text="For fewer seeds.")
    across_p = OtherPSerializer(many=True, required=False)
    more_interviews = MoreInterviewsSerializer(many=True, required=False)
    notes = serializers.ListField(child=serializers.CharField(), required=False)
    matches_original = serializers.BooleanField(required=False, help_text="Of a reproduction.")


class AnalysisSerializer(AnalysisStateSerializer, AnalysisResultSerializer):
    pass


def _shown(analysis: Analysis) -> dict[str, Any]:
    result = analysis.job.result or {"seeds": {}}
    return {**AnalysisStateSerializer(analysis).data, **AnalysisResultSerializer(result).data}


@extend_schema(tags=["analyses"])
class Analyses(StudyView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.roles = (Role.COORDINATOR,) if request.method == "POST" else ()
        super().initial(request, *args, **kwargs)

    @extend_schema(summary="List analyses", responses=AnalysisStateSerializer(many=True))
    def get(self, request: Request, study_id: UUID) -> Response:
        return Response(AnalysisStateSerializer(service.analyses_of(self.study), many=True).data)

    @extend_schema(
        summary="Choose seeds from the answers so far",
        request=NewAnalysisSerializer,
        responses={202: AnalysisSerializer},
    )
    def post(self, request: Request, study_id: UUID) -> Response:
        analysis = service.start_analysis(
            self.study, self.user, **self.valid(NewAnalysisSerializer)
        )
        return Response(_shown(analysis), status=202)


@extend_schema(tags=["analyses"])
class OneAnalysis(StudyView):
    roles = ()

    @extend_schema(summary="Read an analysis", responses=AnalysisSerializer)
    def get(self, request: Request, study_id: UUID, analysis_id: UUID) -> Response:
        return Response(_shown(service.find_analysis(self.study, analysis_id)))


@extend_schema(tags=["analyses"])
class Reproductions(StudyView):
    @extend_schema(
        summary="Run an analysis again on the inputs it recorded",
        request=None,
        responses={202: AnalysisSerializer},
    )
    def post(self, request: Request, study_id: UUID, analysis_id: UUID) -> Response:
        again = service.reproduce(service.find_analysis(self.study, analysis_id), self.user)
        return Response(_shown(again), status=202)


_ALL = "studies/<uuid:study_id>/analyses/"
urlpatterns = [
    path(_ALL, Analyses.as_view(), name="api-analyses"),
    path(f"{_ALL}<uuid:analysis_id>/", OneAnalysis.as_view(), name="api-analysis"),
    path(f"{_ALL}<uuid:analysis_id>/reproduce/", Reproductions.as_view(), name="api-reproduce"),
]
