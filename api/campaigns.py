"""Inviting an analysis's seeds, and keeping track of them."""

from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Probability, Text
from api.jobs import JobSerializer
from api.views import StudyView
from surveyplan.campaigns import delivery
from surveyplan.campaigns.access import find_campaign
from surveyplan.campaigns.forms import CAMPAIGN_NAME_LENGTH, LARGEST_SAMPLE, MOST_MORE_SEEDS
from surveyplan.campaigns.invitations import State, by_site, invitations_of, tally
from surveyplan.campaigns.rounds import ask_for_seeds
from surveyplan.campaigns.wording import set_wording, wording_of
from surveyplan.models import Role
from surveyplan.models.campaigns import Campaign, Method
from surveyplan.seeds.runs import ANALYSES
from surveyplan.studies.questions.definition import wording_field

_PLAN = delivery.TrialPlan


class TrialPlanSerializer(serializers.Serializer[Any]):
    rival = serializers.ChoiceField([Method.RANDOM.value, Method.ONE_HOP.value])
    asked = Count(
        max_value=LARGEST_SAMPLE, default=_PLAN.asked, help_text="To follow up in each site."
    )
    adoption = Probability(
        min_value=0.01, max_value=0.99, default=_PLAN.adoption, help_text="The share expected."
    )
    alike = Probability(default=_PLAN.alike, help_text="The intraclass correlation in sites.")


class TrialSerializer(TrialPlanSerializer):
    arms = serializers.DictField(child=Text(), help_text="Each site's method, by lot.")
    detectable = serializers.FloatField(help_text="With 80% power at the 5% level.")


class DetectableSerializer(serializers.Serializer[Any]):
    sites = serializers.IntegerField()
    detectable = serializers.FloatField()


class NewCampaignSerializer(serializers.Serializer[Any]):
    analysis = serializers.UUIDField()
    name = Text(max_length=CAMPAIGN_NAME_LENGTH, help_text="What the programme offers.")
    trial = TrialPlanSerializer(required=False, allow_null=True)


class CampaignSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    analysis = serializers.UUIDField(source="analysis_id")
    name = Text()
    trial = TrialSerializer(allow_null=True)
    job = serializers.UUIDField(source="job_id", allow_null=True, help_text="For further seeds.")
    created_at = serializers.DateTimeField()
    ended_at = serializers.DateTimeField(allow_null=True)


class CampaignStateSerializer(CampaignSerializer):
    seeds = serializers.DictField(source="tally", help_text="Counts by state, and `to_replace`.")
    by_site = serializers.DictField(child=serializers.DictField())


class CampaignSeedSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="seed.pk")
    person = Text(source="person.roster_id")
    name = Text(source="person.name")
    site = Text(source="person.site")
    state = serializers.ChoiceField(State.choices)
    phone = Text()
    round = serializers.IntegerField(source="seed.round")
    method = serializers.ChoiceField(Method.choices, source="seed.method")
    replaces = serializers.IntegerField(source="seed.replaces_id", allow_null=True)
    visit = serializers.IntegerField(source="seed.visit_id")


class MarkSerializer(serializers.Serializer[Any]):
    seeds = serializers.ListField(child=Count(), min_length=1, max_length=5000)
    state = serializers.ChoiceField(
        [each.value for each in delivery.MARKS], help_text="`invited` asks them again."
    )


class RoundSerializer(serializers.Serializer[Any]):
    more = Count(
        max_value=MOST_MORE_SEEDS,
        required=False,
        help_text="Seeds of a new round; in a trial, for each site. Without it, replacements.",
    )


class HandOverSerializer(serializers.Serializer[Any]):
    site = Text(allow_blank=True)
    enumerator = Count()


class CampaignWordingSerializer(serializers.Serializer[Any]):
    wording = serializers.DictField(child=wording_field(10_000))


def _state(campaign: Campaign) -> dict[str, Any]:
    invitations = invitations_of(campaign)
    sites = {site: tally(members) for site, members in by_site(invitations).items()}
    return {**CampaignSerializer(campaign).data, "seeds": tally(invitations), "by_site": sites}


@extend_schema(tags=["campaigns"])
class CampaignsView(StudyView):
    """Any member reads, and a coordinator changes."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.roles = () if request.method == "GET" else (Role.COORDINATOR,)
        super().initial(request, *args, **kwargs)


class Campaigns(CampaignsView):
    @extend_schema(summary="List campaigns", responses=CampaignSerializer(many=True))
    def get(self, request: Request, study_id: UUID) -> Response:
        return Response(CampaignSerializer(self.study.campaigns.all(), many=True).data)

    @extend_schema(
        summary="Invite an analysis's seeds",
        request=NewCampaignSerializer,
        responses={201: CampaignStateSerializer},
    )
    def post(self, request: Request, study_id: UUID) -> Response:
        given = self.valid(NewCampaignSerializer)
        trial = _PLAN(**given["trial"]) if given.get("trial") else None
        analysis = ANALYSES.find(self.study, given["analysis"])
        campaign = delivery.start_campaign(analysis, self.user, name=given["name"], trial=trial)
        return Response(_state(campaign), status=201)


class Detectable(CampaignsView):
    @extend_schema(
        summary="How large a difference a trial of these seeds could detect",
        parameters=[TrialPlanSerializer],
        responses=DetectableSerializer,
    )
    def get(self, request: Request, study_id: UUID, analysis_id: UUID) -> Response:
        sites = len(delivery.seeds_by_site(ANALYSES.find(self.study, analysis_id)))
        query = TrialPlanSerializer(data={"rival": Method.RANDOM} | request.query_params.dict())
        query.is_valid(raise_exception=True)
        detectable = _PLAN(**query.validated_data).detectable(sites)
        return Response({"sites": sites, "detectable": detectable})


class OneCampaign(CampaignsView):
    @extend_schema(summary="How the invitations stand", responses=CampaignStateSerializer)
    def get(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        return Response(_state(find_campaign(self.study, campaign_id)))


@extend_schema(tags=["campaigns"], responses=CampaignSeedSerializer(many=True))
class Seeds(StudyView):
    @extend_schema(summary="Everyone invited, and what they said")
    def get(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        invitations = invitations_of(find_campaign(self.study, campaign_id))
        return Response(CampaignSeedSerializer(invitations, many=True).data)

    @extend_schema(summary="Mark seeds as trained, or otherwise", request=MarkSerializer)
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign, given = find_campaign(self.study, campaign_id), self.valid(MarkSerializer)
        delivery.mark_seeds(campaign, set(given["seeds"]), given["state"], self.user)
        return self.get(request, study_id, campaign_id)


class Rounds(CampaignsView):
    @extend_schema(
        summary="Choose and invite further seeds",
        request=RoundSerializer,
        responses={202: JobSerializer},
    )
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign = find_campaign(self.study, campaign_id)
        job = ask_for_seeds(campaign, self.user, self.valid(RoundSerializer).get("more"))
        return Response(JobSerializer(job).data, status=202)


class HandOver(CampaignsView):
    @extend_schema(
        summary="Give a site's open visits to one enumerator",
        request=HandOverSerializer,
        responses={204: None},
    )
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign, given = find_campaign(self.study, campaign_id), self.valid(HandOverSerializer)
        to = get_object_or_404(self.study.enumerators, pk=given["enumerator"])
        delivery.hand_over(campaign, given["site"], to, self.user)
        return Response(status=204)


class End(CampaignsView):
    @extend_schema(
        summary="Take its visits off every list", request=None, responses=CampaignStateSerializer
    )
    def post(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign = find_campaign(self.study, campaign_id)
        delivery.end_campaign(campaign, self.user)
        return Response(_state(campaign))


@extend_schema(responses=CampaignWordingSerializer)
class Wording(CampaignsView):
    @extend_schema(summary="What the invitation and the follow-up say")
    def get(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        return Response({"wording": wording_of(find_campaign(self.study, campaign_id))})

    @extend_schema(summary="Change some of those texts", request=CampaignWordingSerializer)
    def patch(self, request: Request, study_id: UUID, campaign_id: UUID) -> Response:
        campaign = find_campaign(self.study, campaign_id)
        set_wording(campaign, self.valid(CampaignWordingSerializer)["wording"], self.user)
        return Response({"wording": wording_of(campaign)})


STUDY = "studies/<uuid:study_id>/"
CAMPAIGN = STUDY + "campaigns/<uuid:campaign_id>/"

urlpatterns = [
    path(STUDY + "analyses/<uuid:analysis_id>/detectable/", Detectable.as_view()),
    path(STUDY + "campaigns/", Campaigns.as_view()),
    path(CAMPAIGN, OneCampaign.as_view()),
    path(CAMPAIGN + "seeds/", Seeds.as_view()),
    path(CAMPAIGN + "rounds/", Rounds.as_view()),
    path(CAMPAIGN + "hand-over/", HandOver.as_view()),
    path(CAMPAIGN + "end/", End.as_view()),
    path(CAMPAIGN + "wording/", Wording.as_view()),
]
