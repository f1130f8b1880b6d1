"""Every method of choosing seeds, on a study's reference network or on observed cascades."""

import math
from typing import Any
from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.analyses import SeedLimitsSerializer
from api.fields import Count, Probability, Text
from api.views import AccountView, StudyView
from solver.algorithms.catalogue import METHODS
from solver.algorithms.options import OPTIONS, Option
from surveyplan.models import Job, Role
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network import service
from surveyplan.seeds.from_network.results import MODELS
from surveyplan.seeds.from_survey.service import LARGEST_SEED

_RULES = ["wc", "weights"]
_MAYBE: dict[str, Any] = {"required": False, "allow_null": True}


@extend_schema_field(
    {"oneOf": [{"type": "number", "minimum": 0, "maximum": 1}, {"type": "string", "enum": _RULES}]}
)
class TieStrength(Probability):
    default_error_messages = {"invalid": "Give a number from 0 to 1, “wc” or “weights”."}

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return data if data in _RULES else super().run_validation(data)


class Amount(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, **options)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


def _field(option: Option) -> serializers.Field[Any, Any, Any, Any] | None:
    takers = ", ".join(method.name for method in METHODS.values() if option.name in method.options)
    words = _MAYBE | {"help_text": f"{option.title}. {option.help} For {takers}."}
    match option.kind:
        case "count":
            return Count(**words)
        case "fraction" | "chance":
            return Probability(**words)
        case "amount":
            return Amount(**words)
        case "flag":
            return serializers.BooleanField(**words, default=None)
        case "people":
            return serializers.ListField(child=Text(), min_length=1, **words)
        case "costs":
            return serializers.DictField(child=Amount(), **words)
        case "cascades":
            people = serializers.ListField(child=Text(), min_length=1)
            return serializers.ListField(child=people, min_length=1, **words)
    return None


class NewSeedingSerializer(serializers.Serializer[Any]):
    method = serializers.ChoiceField(list(METHODS), default="auto")
    k = Count(**_MAYBE, help_text="How many seeds. Not needed where `seeds` lists them.")
    p = TieStrength(**_MAYBE, help_text="Not needed with observed cascades.")
    model = serializers.ChoiceField(list(MODELS), **_MAYBE)
    epsilon = Probability(**_MAYBE)
    samples = Count(**_MAYBE, max_value=service.MOST_SAMPLES)
    seed = Count(**_MAYBE, min_value=0, max_value=LARGEST_SEED)
    constraints = SeedLimitsSerializer(required=False, help_text="For the method auto.")
    costs_file = serializers.FileField(required=False, help_text="Columns id and cost.")
    cascades_file = serializers.FileField(required=False, help_text="Columns cascade and id.")

    def get_fields(self) -> dict[str, Any]:
        options = {name: _field(option) for name, option in OPTIONS.items()}
        return super().get_fields() | {name: field for name, field in options.items() if field}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt budget or exclusion would otherwise give other seeds without a word.
        if unknown := {name.partition(".")[0] for name in self.initial_data} - set(self.fields):
            raise serializers.ValidationError(f"There is no setting {min(unknown)!a}.")
        uploads = {name: attrs.pop(f"{name}_file", None) for name in service.FILE_OPTIONS}
        files = {name: (file.name, file.read()) for name, file in uploads.items() if file}
        # A form that leaves out the costs is read as giving an empty table of them.
        return attrs | {"files": files, "costs": attrs.get("costs") or None}


class SeedingStateSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    job = serializers.UUIDField(source="job_id")
    status = serializers.ChoiceField(Job.Status.choices, source="job.status")
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_blank=True)
    created_at = serializers.DateTimeField(source="job.created_at")
    method = serializers.CharField()
    k = serializers.IntegerField()
    settings = serializers.DictField(help_text="p, model, epsilon, samples, seed and the options.")
    constraints = SeedLimitsSerializer()


class CertificateSerializer(serializers.Serializer[Any]):
    lower = serializers.FloatField(help_text="The seeds reach at least this many on average.")
    upper = serializers.FloatField(help_text="No choice of seeds reaches more.")
    ratio = serializers.FloatField()
    confidence = serializers.FloatField()


class SeedingResultSerializer(serializers.Serializer[Any]):
    seeds = serializers.ListField(child=Text(), help_text="Roster ids. Empty until it is done.")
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
    warnings = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="About the files just sent."
    )


class SeedingMethodSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    options = serializers.SerializerMethodField()
    takes_constraints = serializers.BooleanField()

    def get_options(self, method: Any) -> list[str]:
        return [name for name in method.options if OPTIONS[name].kind != "function"]


def _shown(run: SeedingRun) -> dict[str, Any]:
    result = run.job.result or {"seeds": []}
    return {**SeedingStateSerializer(run).data, **SeedingResultSerializer(result).data}


@extend_schema(tags=["full network"])
class Methods(AccountView):
    @extend_schema(summary="List the methods", responses=SeedingMethodSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(SeedingMethodSerializer(list(METHODS.values()), many=True).data)


@extend_schema(tags=["full network"])
class Seedings(StudyView):
    parser_classes = (JSONParser, MultiPartParser)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.roles = (Role.COORDINATOR,) if request.method == "POST" else ()
        super().initial(request, *args, **kwargs)

    @extend_schema(summary="List runs", responses=SeedingStateSerializer(many=True))
    def get(self, request: Request, study_id: UUID) -> Response:
        return Response(SeedingStateSerializer(service.runs_of(self.study), many=True).data)

    @extend_schema(
        summary="Choose seeds on the reference network, or from observed cascades",
        request=NewSeedingSerializer,
        responses={202: SeedingSerializer},
    )
    def post(self, request: Request, study_id: UUID) -> Response:
        run, warnings = service.start_run(self.study, self.user, **self.valid(NewSeedingSerializer))
        return Response(_shown(run) | {"warnings": warnings}, status=202)


@extend_schema(tags=["full network"])
class OneSeeding(StudyView):
    roles = ()

    @extend_schema(summary="Read a run", responses=SeedingSerializer)
    def get(self, request: Request, study_id: UUID, run_id: UUID) -> Response:
        return Response(_shown(service.find_run(self.study, run_id)))


@extend_schema(tags=["full network"])
class Stop(StudyView):
    @extend_schema(
        summary="Have a borgs-anytime run end with its best seeds so far",
        request=None,
        responses={202: SeedingSerializer},
    )
    def post(self, request: Request, study_id: UUID, run_id: UUID) -> Response:
        run = service.find_run(self.study, run_id)
        service.stop_early(run, self.user)
        return Response(_shown(run), status=202)


_ALL = "studies/<uuid:study_id>/seedings/"
urlpatterns = [
    path("methods/", Methods.as_view(), name="api-methods"),
    path(_ALL, Seedings.as_view(), name="api-seedings"),
    path(f"{_ALL}<uuid:run_id>/", OneSeeding.as_view(), name="api-seeding"),
    path(f"{_ALL}<uuid:run_id>/stop/", Stop.as_view(), name="api-seeding-stop"),
]
