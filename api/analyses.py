"""Choosing seeds from a study's answers."""

from typing import Any

from rest_framework import serializers

from api.fields import Text
from api.runs import RunRoutes, RunStateSerializer, SeedLimitsSerializer, SettingsSerializer
from surveyplan.models import Role
from surveyplan.seeds.constraints import FAIR_COLUMN, LIMITS
from surveyplan.seeds.from_survey import service
from surveyplan.seeds.from_survey.results import fairness_for_reader
from surveyplan.seeds.options import P_RANGE, RANDOM_SEED, SURVEY_MODEL, K, P
from surveyplan.seeds.runs import ANALYSES


class AnalysisLimitsSerializer(SeedLimitsSerializer):
    settings = (*LIMITS, FAIR_COLUMN)


class NewAnalysisSerializer(SettingsSerializer):
    settings = (K, SURVEY_MODEL, P, *P_RANGE, RANDOM_SEED)
    constraints = AnalysisLimitsSerializer(required=False)


class AnalysisStateSerializer(RunStateSerializer):
    model = serializers.CharField()
    p = serializers.FloatField(allow_null=True)
    p_low = serializers.FloatField(allow_null=True, help_text="Null where there is no range.")
    p_high = serializers.FloatField(allow_null=True)
    constraints = AnalysisLimitsSerializer()
    seed = serializers.IntegerField()
    reproduces = serializers.UUIDField(source="reproduces_id", allow_null=True)


class MethodScoreSerializer(serializers.Serializer[Any]):
    mean = serializers.FloatField()
    ci95 = serializers.ListField(child=serializers.FloatField())
    share = serializers.FloatField(allow_null=True, help_text="Of the full-information spread.")


class AnalysedFieldworkSerializer(serializers.Serializer[Any]):
    people = serializers.IntegerField()
    interviews = serializers.IntegerField()
    no_response = serializers.IntegerField()
    response_rate = serializers.FloatField(allow_null=True)
    still_needed = serializers.IntegerField(help_text="Assignments that were open.")
    complete = serializers.BooleanField()
    sketch_lacks = serializers.IntegerField(
        help_text="Answers that PROBE asks for and did not have."
    )
    edge_queries = serializers.IntegerField()
    cut_components = serializers.IntegerField(
        help_text="Cut short by the cap; PRUNE is not exact in these."
    )


class ForecastSerializer(serializers.Serializer[Any]):
    k = serializers.IntegerField()
    expected = serializers.FloatField(allow_null=True, help_text="Null if there is only a floor.")
    low = serializers.FloatField(help_text="Of the 90% interval for the expected reach.")
    high = serializers.FloatField(allow_null=True)
    at_least = serializers.FloatField(help_text="One campaign reaches this with 90% probability.")
    reason = serializers.CharField(help_text="Why there is only a floor.")


class OtherPSerializer(serializers.Serializer[Any]):
    p = serializers.FloatField()
    keep = serializers.FloatField(help_text="Share of the reach of seeds chosen for this p.")
    shared = serializers.IntegerField(help_text="Seeds that are in both choices.")
    reach = serializers.FloatField(allow_null=True)


class MoreInterviewsSerializer(serializers.Serializer[Any]):
    interviews = serializers.IntegerField()
    gain = serializers.FloatField(help_text="As a share of the reach.")
    error = serializers.FloatField(help_text="The gain's standard error.")


class FairnessSerializer(serializers.Serializer[Any]):
    swapped = serializers.IntegerField(help_text="Seeds replaced so as to leave no group out.")
    cost = serializers.FloatField(help_text="The share of the reach given up.")
    met = serializers.BooleanField(help_text="Whether every group is reached well enough.")
    left_out = serializers.ListField(child=Text(), help_text="Those that are not, if you may see.")

    def get_attribute(self, instance: Any) -> Any:
        super().get_attribute(instance)
        return fairness_for_reader(self.context["run"])


class AnalysisResultSerializer(serializers.Serializer[Any]):
    seeds = serializers.DictField(
        child=serializers.ListField(child=Text()),
        default=dict,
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
    forecast_at_low = ForecastSerializer(required=False, help_text="At the lowest p of a range.")
    forecast_at_high = ForecastSerializer(required=False)
    fairness = FairnessSerializer(required=False, help_text="With a `fair_column`.")
    curve = ForecastSerializer(many=True, required=False, help_text="For fewer seeds.")
    across_p = OtherPSerializer(many=True, required=False)
    more_interviews = MoreInterviewsSerializer(many=True, required=False)
    notes = serializers.ListField(child=serializers.CharField(), required=False)
    matches_original = serializers.BooleanField(required=False, help_text="Of a reproduction.")


class AnalysisSerializer(AnalysisStateSerializer, AnalysisResultSerializer):
    pass


_ROUTES = RunRoutes(
    ANALYSES,
    "analyses",
    "analyses",
    AnalysisStateSerializer,
    AnalysisSerializer,
    AnalysisResultSerializer,
)
urlpatterns = [
    *_ROUTES.reading_and_starting(
        "Choose seeds from the answers so far",
        NewAnalysisSerializer,
        service.start_analysis,
        Role.COORDINATOR,
    ),
    _ROUTES.action(
        "reproduce/", "api-reproduce", "Run it again on the inputs it recorded", service.reproduce
    ),
]
