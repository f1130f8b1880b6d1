"""Every method of choosing seeds, on a study's reference network or on observed cascades."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Probability, Text
from api.runs import RunRoutes, RunStateSerializer, SeedLimitsSerializer, SettingsSerializer
from api.views import AccountView
from solver.algorithms.catalogue import METHODS
from surveyplan.models import Role
from surveyplan.seeds.from_network import service
from surveyplan.seeds.from_network.options import EFFORT
from surveyplan.seeds.options import METHOD_OPTIONS, MODEL
from surveyplan.seeds.runs import SEEDINGS

_RULES = ["wc", "weights"]
_MAYBE: dict[str, Any] = {"required": False, "allow_null": True}


@extend_schema_field(
    {"oneOf": [{"type": "number", "minimum": 0, "maximum": 1}, {"type": "string", "enum": _RULES}]}
)
class TieStrength(Probability):
    default_error_messages = {"invalid": "Give a number from 0 to 1, “wc” or “weights”."}

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return data if data in _RULES else super().run_validation(data)


class NewSeedingSerializer(SettingsSerializer):
    settings = (MODEL, *EFFORT, *METHOD_OPTIONS.values())
    method = serializers.ChoiceField(list(METHODS), default="auto")
    k = Count(**_MAYBE, help_text="How many seeds. Not needed where `seeds` lists them.")
    p = TieStrength(**_MAYBE, help_text="Not needed with observed cascades.")
    constraints = SeedLimitsSerializer(required=False, help_text="For the method auto.")
    costs_file = serializers.FileField(required=False, help_text="Columns id and cost.")
    cascades_file = serializers.FileField(required=False, help_text="Columns cascade and id.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt budget or exclusion would otherwise give other seeds without a word.
        if unknown := {name.partition(".")[0] for name in self.initial_data} - set(self.fields):
            raise serializers.ValidationError(f"There is no setting {min(unknown)!a}.")
        # A form that leaves out the costs is read as giving an empty table of them.
        for name in service.FILE_OPTIONS:
            file, values = attrs.pop(f"{name}_file", None), attrs.get(name) or None
            if file and values:
                raise serializers.ValidationError(
                    f"Give the {name} as a file or as values, not both."
                )
            attrs[name] = file or values
        return attrs


class SeedingStateSerializer(RunStateSerializer):
    method = serializers.CharField()
    settings = serializers.DictField(help_text="p, model, epsilon, samples, seed and the options.")


class CertificateSerializer(serializers.Serializer[Any]):
    lower = serializers.FloatField(help_text="The seeds reach at least this many on average.")
    upper = serializers.FloatField(help_text="No choice of seeds reaches more.")
    ratio = serializers.FloatField()
    confidence = serializers.FloatField()


class SeedingResultSerializer(serializers.Serializer[Any]):
    seeds = serializers.ListField(child=Text(), default=list, help_text="Empty until it is done.")
    spread = serializers.FloatField(required=False)
    curve = serializers.ListField(
        child=serializers.FloatField(), required=False, help_text="Of the first 1, 2, … seeds."
    )
    people = serializers.IntegerField(required=False)
    samples = serializers.IntegerField(required=False)
    certificate = CertificateSerializer(**_MAYBE)
    details = serializers.DictField(required=False, help_text="What the method adds.")
    solve_seconds = serializers.FloatField(required=False)


class SeedingSerializer(SeedingStateSerializer, SeedingResultSerializer):
    warnings = serializers.ListField(child=Text(), required=False, help_text="Of files just sent.")


class SeedingMethodSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    options = serializers.SerializerMethodField()
    takes_constraints = serializers.BooleanField()

    def get_options(self, method: Any) -> list[str]:
        return [name for name in method.options if name in METHOD_OPTIONS]


@extend_schema(tags=["full network"])
class Methods(AccountView):
    @extend_schema(summary="List the methods", responses=SeedingMethodSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(SeedingMethodSerializer(list(METHODS.values()), many=True).data)


_ROUTES = RunRoutes(
    SEEDINGS,
    "seedings",
    "full network",
    SeedingStateSerializer,
    SeedingSerializer,
    SeedingResultSerializer,
)
_START = "Choose seeds on the reference network, or from observed cascades"
_STOP = "Have a borgs-anytime run end with its best seeds so far"
urlpatterns = [
    path("methods/", Methods.as_view(), name="api-methods"),
    *_ROUTES.reading_and_starting(
        _START, NewSeedingSerializer, service.start_run, Role.COORDINATOR
    ),
    _ROUTES.action("stop/", "api-seeding-stop", _STOP, service.stop_early),
]
