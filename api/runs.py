"""The routes that every kind of run has: list them, start one, and read one."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Probability, Text
from api.views import StudyView
from surveyplan.models import Job
from surveyplan.seeds.columns import limits_for_reader
from surveyplan.seeds.constraints import LIMITS
from surveyplan.seeds.options import Setting
from surveyplan.seeds.runs import Runs

Serializer = type[serializers.BaseSerializer[Any]]


class Amount(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, **options)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


def _field(setting: Setting) -> Any:
    words: dict[str, Any] = {"help_text": setting.words}
    words |= {} if setting.required else {"required": False, "allow_null": True}
    match setting.kind:
        case "count":
            return Count(min_value=setting.least, max_value=setting.most, **words)
        case "fraction" | "chance" | "share":
            return Probability(**words)
        case "amount":
            return Amount(**words)
        case "flag":
            return serializers.BooleanField(**words, default=None)
        case "choice" | "radio":
            return serializers.ChoiceField(list(setting.choices or ()), **words)
        case "people":
            return serializers.ListField(child=Text(), **words)
        case "costs":
            return serializers.DictField(child=Amount(), **words)
        case "cascades":
            people = serializers.ListField(child=Text(), min_length=1)
            return serializers.ListField(child=people, min_length=1, **words)
        case "file":
            return serializers.FileField(**words)
    return Text(**words)


class SettingsSerializer(serializers.Serializer[Any]):
    """Has a field for each of its `settings`, unless it declares one of that name."""

    settings: Iterable[Setting]

    def get_fields(self) -> dict[str, Any]:
        return {setting.name: _field(setting) for setting in self.settings} | super().get_fields()


class SeedLimitsSerializer(SettingsSerializer):
    settings: Iterable[Setting] = LIMITS
    site_quotas = serializers.DictField(
        child=Count(min_value=0), required=False, help_text="The most seeds, by site."
    )

    def to_representation(self, instance: Any) -> Any:
        return limits_for_reader(self.context["study"], instance)


class RunStateSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    job = serializers.UUIDField(source="job_id")
    status = serializers.ChoiceField(Job.Status.choices, source="job.status")
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_blank=True)
    created_at = serializers.DateTimeField(source="job.created_at")
    k = serializers.IntegerField()
    constraints = SeedLimitsSerializer()


@dataclass(frozen=True)
class RunRoutes:
    """Any member reads. `whole` is a run's `state` with the fields of its `result`, if any."""

    runs: Runs
    plural: str
    tag: str
    state: Serializer
    whole: Serializer
    result: Serializer | None = None

    def shown(self, run: Any) -> dict[str, Any]:
        if self.result is None:
            return dict(self.whole(run).data)
        return {
            **self.state(run, context={"study": run.study}).data,
            **self.result(run.job.result or {}, context={"run": run}).data,
        }

    def reading_and_starting(
        self, summary: str, asked: Serializer, start: Callable[..., Any], *starters: str
    ) -> list[URLPattern]:
        routes, runs = self, self.runs

        @extend_schema(tags=[self.tag])
        class All(StudyView):
            def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
                self.roles = starters if request.method == "POST" else ()
                super().initial(request, *args, **kwargs)

            @extend_schema(summary=f"List {routes.plural}", responses=routes.state(many=True))
            def get(self, request: Request, study_id: UUID) -> Response:
                rows, context = runs.of(self.study), {"study": self.study}
                return Response(routes.state(rows, many=True, context=context).data)

            @extend_schema(summary=summary, request=asked, responses={202: routes.whole})
            def post(self, request: Request, study_id: UUID) -> Response:
                run = start(self.study, self.user, **self.valid(asked))
                warned = {"warnings": run.warnings} if hasattr(run, "warnings") else {}
                return Response(routes.shown(run) | warned, status=202)

        class One(StudyView):
            roles = ()

            @extend_schema(
                summary=f"Read one {runs.noun}", tags=[routes.tag], responses=routes.whole
            )
            def get(self, request: Request, **ids: UUID) -> Response:
                return Response(routes.shown(runs.find(self.study, ids[f"{runs.noun}_id"])))

        return [
            path(
                f"studies/<uuid:study_id>/{self.plural}/", All.as_view(), name=f"api-{self.plural}"
            ),
            self._path("", One, f"api-{runs.kind}"),
        ]

    def action(self, tail: str, name: str, summary: str, act: Callable[..., Any]) -> URLPattern:
        """A coordinator's POST on one run. `act` returns the run to show."""
        routes, runs = self, self.runs

        class Action(StudyView):
            @extend_schema(
                summary=summary, tags=[routes.tag], request=None, responses={202: routes.whole}
            )
            def post(self, request: Request, **ids: UUID) -> Response:
                run = runs.find(self.study, ids[f"{runs.noun}_id"])
                return Response(routes.shown(act(run, self.user)), status=202)

        return self._path(tail, Action, name)

    def _path(self, tail: str, view: type[StudyView], name: str) -> URLPattern:
        one = f"studies/<uuid:study_id>/{self.plural}/<uuid:{self.runs.noun}_id>/"
        return path(one + tail, view.as_view(), name=name)
