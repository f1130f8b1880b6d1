"""Who adopted, what p is, and whether the recommended seeds beat the simple way."""

from typing import Any
from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.campaigns import CAMPAIGN, CampaignsView
from api.fields import Count, Text
from api.jobs import JobSerializer
from surveyplan.campaigns.access import find_campaign, find_follow_up
from surveyplan.campaigns.adoption import adoption_of
from surveyplan.campaigns.follow_ups import close_follow_up, draw_follow_up, import_records
from surveyplan.campaigns.forms import LARGEST_SAMPLE
from surveyplan.campaigns.learning import ask_to_learn
from surveyplan.models.campaigns import FollowUp


class NewSampleSerializer(serializers.Serializer[Any]):
    size = Count(max_value=LARGEST_SAMPLE)


class RecordsSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="Columns `id`, `adopted`, and perhaps `heard`.")
    sheet = Text(required=False, help_text="Of a workbook that has several.")
    only_adopters = serializers.BooleanField(
        default=False, help_text="Whoever is not in the file has not adopted."
    )


class FollowUpStateSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    origin = serializers.ChoiceField(FollowUp.Source.choices, source="source")
    created_at = serializers.DateTimeField()
    job = serializers.UUIDField(source="job_id", allow_null=True, help_text="For learning p.")


class ImportedRecordsSerializer(FollowUpStateSerializer):
    warnings = serializers.ListField(child=serializers.CharField())


class AdoptedShareSerializer(serializers.Serializer[Any]):
    value = serializers.FloatField()
    low = serializers.FloatField(help_text="Of the 90% interval.")
    high = serializers.FloatField()
    asked = serializers.IntegerField()


class AdoptionGroupSerializer(serializers.Serializer[Any]):
    site = serializers.CharField(required=False)
    method = serializers.CharField(required=False)
    steps = serializers.IntegerField(required=False, help_text="3 is 3 or more, or not known.")
    people = serializers.IntegerField(help_text="Not counting the seeds.")
    seeds = serializers.IntegerField()
    adopted = AdoptedShareSerializer(allow_null=True)
    forecast = serializers.FloatField(allow_null=True)


class EstimateSerializer(serializers.Serializer[Any]):
    p = serializers.FloatField()
    ci90 = serializers.ListField(child=serializers.FloatField())
    background = serializers.FloatField(help_text="The share who adopt with no contact.")
    finding = serializers.CharField(
        help_text="`spread`, `first_step_only`, `little_or_none` or `cannot_tell`."
    )
    summary = serializers.CharField()
    assumes = serializers.CharField()
    out_of_date = serializers.BooleanField()
    carry = serializers.DictField(help_text="`p`, `p_low` and `p_high`, for an analysis or plan.")


class TrialResultSerializer(serializers.Serializer[Any]):
    recommended = serializers.FloatField(help_text="The share adopting in the average site.")
    simple = serializers.FloatField()
    difference = serializers.FloatField()
    ci95 = serializers.ListField(child=serializers.FloatField())
    p_value = serializers.FloatField()
    beyond_chance = serializers.BooleanField()


class TrialFoundSerializer(serializers.Serializer[Any]):
    rival = serializers.CharField()
    detectable = serializers.FloatField()
    sites = serializers.IntegerField()
    sites_compared = serializers.IntegerField()
    result = TrialResultSerializer(allow_null=True)


class AdoptionSerializer(FollowUpStateSerializer):
    drawn = serializers.IntegerField()
    answered = serializers.IntegerField()
    to_visit = serializers.IntegerField()
    unrepresented = serializers.IntegerField(help_text="People in strata with no answer.")
    same_seeds = serializers.BooleanField(help_text="Those who served are those forecast for.")
    everyone = AdoptionGroupSerializer()
    heard = AdoptedShareSerializer(allow_null=True)
    heard_from = serializers.DictField(allow_null=True, help_text="`seed`, `other`, `no_one`.")
    by_site = AdoptionGroupSerializer(many=True)
    by_distance = AdoptionGroupSerializer(many=True)
    estimate = EstimateSerializer(allow_null=True)
    trial = TrialFoundSerializer(allow_null=True)


class FollowUps(CampaignsView):
    @extend_schema(summary="List follow-ups", responses=FollowUpStateSerializer(many=True))
    def get(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        follow_ups = find_campaign(self.study, campaign_id).follow_ups.all()
        return Response(FollowUpStateSerializer(follow_ups, many=True).data)

    @extend_schema(
        summary="Draw a random sample, and hand out its visits",
        request=NewSampleSerializer,
        responses={201: FollowUpStateSerializer},
    )
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign = find_campaign(self.study, campaign_id)
        follow_up = draw_follow_up(campaign, self.valid(NewSampleSerializer)["size"], self.user)
        return Response(FollowUpStateSerializer(follow_up).data, status=201)


class Records(CampaignsView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Import the programme's records as a follow-up",
        request=RecordsSerializer,
        responses={201: ImportedRecordsSerializer},
    )
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign, given = find_campaign(self.study, campaign_id), self.valid(RecordsSerializer)
        follow_up, warnings = import_records(campaign, self.user, **given)
        state = FollowUpStateSerializer(follow_up).data
        return Response({**state, "warnings": warnings}, status=201)


class OneFollowUp(CampaignsView):
    @extend_schema(summary="Adoption beside the forecast", responses=AdoptionSerializer)
    def get(self, request: Request, study_id: UUID, **ids: Any) -> Response:
        follow_up = find_follow_up(self.study, **ids)
        return Response({**FollowUpStateSerializer(follow_up).data, **adoption_of(follow_up)})


class Learn(CampaignsView):
    @extend_schema(summary="Estimate p", request=None, responses={202: JobSerializer})
    def post(self, request: Request, study_id: UUID, **ids: Any) -> Response:
        job = ask_to_learn(find_follow_up(self.study, **ids), self.user)
        return Response(JobSerializer(job).data, status=202)


class Close(CampaignsView):
    @extend_schema(
        summary="Give up a sample's open visits, or remove imported records",
        request=None,
        responses={204: None},
    )
    def post(self, request: Request, study_id: UUID, **ids: Any) -> Response:
        close_follow_up(find_follow_up(self.study, **ids), self.user)
        return Response(status=204)


FOLLOW_UP = CAMPAIGN + "follow-ups/<int:follow_up_id>/"

urlpatterns = [
    path(CAMPAIGN + "follow-ups/", FollowUps.as_view()),
    path(CAMPAIGN + "records/", Records.as_view()),
    path(FOLLOW_UP, OneFollowUp.as_view()),
    path(FOLLOW_UP + "learn/", Learn.as_view()),
    path(FOLLOW_UP + "close/", Close.as_view()),
]
