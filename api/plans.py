"""A study's plan and its top-ups."""

from typing import Any

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Probability
from api.views import StudyView
from solver.survey import WAVE_KINDS
from solver.survey.plans import LEADS_AT_ONCE, WAYS
from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.plans import opening


class ExtraWaveSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(list(WAVE_KINDS.items()))
    size = Count()


class PlanSerializer(serializers.Serializer[Any]):
    way = serializers.ChoiceField(
        list(WAYS.items()),
        default="waves",
        help_text="All but `waves` work site by site, and need an `interview_limit`.",
    )
    leads_at_once = Count(
        default=LEADS_AT_ONCE,
        max_value=opening.MOST_AT_ONCE,
        help_text="In `rolling`: the leads that one enumerator holds in one site.",
    )
    population = Count(
        required=False,
        allow_null=True,
        help_text="A rough size, where the roster holds only the people at hand.",
    )
    initial_nodes = Count(help_text="People drawn at random to start from.")
    rounds = Count(max_value=opening.MOST_ROUNDS, help_text="T.")
    probe_probability = Probability(help_text="p′: the highest p that can be analysed.")
    cap = Count(required=False, allow_null=True, help_text="τ.")
    seed = serializers.IntegerField(
        min_value=0,
        max_value=2**63 - 1,
        required=False,
        allow_null=True,
        help_text="Keys the coins. Leave it out for one that no one can guess.",
    )
    stratify = serializers.BooleanField(default=False, help_text="Draw in proportion by site.")
    interview_limit = Count(required=False, allow_null=True)
    visits = Count(default=3, max_value=20, help_text="Tries for someone who is absent.")
    replace_initial = serializers.BooleanField(default=True)
    extra_waves = ExtraWaveSerializer(many=True, required=False)
    opened_at = serializers.DateTimeField(read_only=True)


class TopUpSerializer(serializers.Serializer[Any]):
    rounds = Count(max_value=opening.MOST_ROUNDS, required=False)
    probe_probability = Probability(required=False)
    interview_limit = Count(required=False)
    extra_waves = ExtraWaveSerializer(many=True, required=False, help_text="Waves to add.")


@extend_schema(tags=["fieldwork"])
class ThePlan(StudyView):
    @extend_schema(summary="Read the plan", responses=PlanSerializer)
    def get(self, request: Request, study_id: str) -> Response:
        plan = opening.plan_of(self.study)
        if plan is None:
            raise Http404("This study has no plan yet.")
        return Response(PlanSerializer(plan).data)

    @extend_schema(
        summary="Make the plan, which opens fieldwork and is then frozen",
        request=PlanSerializer,
        responses={201: PlanSerializer},
    )
    def post(self, request: Request, study_id: str) -> Response:
        plan = opening.open_plan(self.study, self.user, **self.valid(PlanSerializer))
        refresh_assignments(self.study)
        return Response(PlanSerializer(plan).data, status=201)


@extend_schema(tags=["fieldwork"])
class TopUp(StudyView):
    @extend_schema(
        summary="Raise p′, the rounds or the limit, or add waves",
        request=TopUpSerializer,
        responses=PlanSerializer,
    )
    def post(self, request: Request, study_id: str) -> Response:
        plan = opening.top_up(self.study, self.user, **self.valid(TopUpSerializer))
        return Response(PlanSerializer(plan).data)


urlpatterns = [
    path("studies/<uuid:study_id>/plan/", ThePlan.as_view(), name="api-plan"),
    path("studies/<uuid:study_id>/plan/top-up/", TopUp.as_view(), name="api-top-up"),
]
