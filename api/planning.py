"""The budget planner."""

from typing import Any
from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Probability
from api.jobs import JobSerializer
from api.views import StudyView
from surveyplan.models import Job
from surveyplan.seeds.budget import service


def _amount(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(min_value=0, required=False, help_text=help_text)


class BriefSerializer(serializers.Serializer[Any]):
    interviews = Count(help_text="The budget.")
    k = Count(help_text="How many seeds.")
    p = Probability(help_text="The best guess at the chance that a tie passes it on.")
    p_low = Probability(required=False)
    p_high = Probability(required=False, help_text="The plan probes at this.")
    contacts = _amount(
        "Roughly how many a person has. Without it or `file`: the reference network."
    )
    file = serializers.FileField(required=False, help_text="A similar or pilot network; multipart.")
    enumerators = Count(required=False, help_text="4 if left out.")
    visits_a_day = Count(required=False, help_text="For each enumerator; 8 if left out.")
    non_response = Probability(required=False, help_text="The share who will not respond.")
    cost_interview = _amount("Of one interview.")
    cost_round = _amount("Of one round.")
    cost_seed = _amount("Of one seed.")
    value_adopter = _amount("Of reaching one person. It turns on the value of information.")
    seed = serializers.IntegerField(min_value=0, max_value=2**63 - 1, required=False)


class ProposalSerializer(JobSerializer):
    proposal = serializers.DictField(
        source="result",
        read_only=True,
        allow_null=True,
        help_text="Null until it is done. Its `plan` is a body for POST plan/.",
    )

    class Meta:
        model = Job
        fields = read_only_fields = (*JobSerializer.Meta.fields, "proposal")


@extend_schema(tags=["planning"])
class Proposals(StudyView):
    roles = ()

    @extend_schema(summary="List proposals", responses=JobSerializer(many=True))
    def get(self, request: Request, study_id: UUID) -> Response:
        return Response(JobSerializer(service.proposals_of(self.study), many=True).data)

    @extend_schema(
        summary="Propose a plan for a budget",
        request=BriefSerializer,
        responses={202: ProposalSerializer},
    )
    def post(self, request: Request, study_id: UUID) -> Response:
        job = service.start_proposal(self.study, self.user, **self.valid(BriefSerializer))
        return Response(ProposalSerializer(job).data, status=202)


@extend_schema(tags=["planning"])
class OneProposal(StudyView):
    roles = ()

    @extend_schema(summary="Read a proposal", responses=ProposalSerializer)
    def get(self, request: Request, study_id: UUID, proposal_id: UUID) -> Response:
        return Response(ProposalSerializer(service.find_proposal(self.study, proposal_id)).data)


_ALL = "studies/<uuid:study_id>/proposals/"
urlpatterns = [
    path(_ALL, Proposals.as_view(), name="api-proposals"),
    path(f"{_ALL}<uuid:proposal_id>/", OneProposal.as_view(), name="api-proposal"),
]
