"""Studies and their enumerators."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Text
from api.views import AccountView, StudyView
from surveyplan.fieldwork.assignments import team
from surveyplan.models import Enumerator, Role, Study
from surveyplan.studies.access import studies_of, study_for
from surveyplan.studies.life import delete_study, update_study
from surveyplan.studies.setup import copy_study, create_study
from surveyplan.studies.tokens import issue_token, revoke_token


class StudySerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(read_only=True)
    name = Text()
    ties = serializers.ChoiceField(Study.Ties.choices, default=Study.Ties.MUTUAL.value)
    mode = serializers.ChoiceField(Study.Mode.choices, default=Study.Mode.NAMES.value)
    role = serializers.ChoiceField(Role.choices, read_only=True)
    created_at = serializers.DateTimeField(read_only=True)


class StudySettingsSerializer(StudySerializer):
    ties = serializers.ChoiceField(Study.Ties.choices, read_only=True)
    mode = serializers.ChoiceField(Study.Mode.choices, read_only=True)
    state = serializers.ChoiceField(
        Study.State.choices,
        help_text="A closed study hands out no work. An archived one cannot be changed either.",
    )
    practice = serializers.BooleanField(help_text="Until the plan opens, phones only practise.")
    phone_columns = serializers.ListField(
        child=Text(), max_length=100, help_text="Further roster columns that enumerators get."
    )
    planner_columns = serializers.ListField(
        child=Text(), max_length=100, help_text="The roster columns that planners may see."
    )


class StudyNameSerializer(serializers.Serializer[Any]):
    name = Text()


class EnumeratorSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(read_only=True)
    name = Text()
    sites = serializers.ListField(
        child=Text(allow_blank=True), required=False, help_text="Leave out for any site."
    )


class EnumeratorStateSerializer(EnumeratorSerializer):
    active = serializers.BooleanField(
        required=False, help_text="False stops their tokens and hands their work to the others."
    )


class NewEnumeratorSerializer(EnumeratorSerializer):
    token = serializers.CharField(read_only=True, help_text="Shown this once.")


@extend_schema(tags=["studies"])
class Studies(AccountView):
    @extend_schema(summary="List your studies", responses=StudySerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(StudySerializer(studies_of(self.user), many=True).data)

    @extend_schema(
        summary="Create a study", request=StudySerializer, responses={201: StudySerializer}
    )
    def post(self, request: Request) -> Response:
        study = create_study(self.user, **self.valid(StudySerializer))
        return Response(StudySerializer(study).data, status=201)


@extend_schema(tags=["studies"])
class OneStudy(StudyView):
    roles = ()

    @extend_schema(summary="Read a study", responses=StudySettingsSerializer)
    def get(self, request: Request, study_id: str) -> Response:
        return Response(StudySettingsSerializer(self.study).data)

    @extend_schema(
        summary="Rename, close or archive a study, or change its settings",
        request=StudySettingsSerializer,
        responses=StudySettingsSerializer,
    )
    def patch(self, request: Request, study_id: str) -> Response:
        study = study_for(self.user, study_id, Role.COORDINATOR)
        update_study(study, self.user, **self.valid(StudySettingsSerializer, partial=True))
        return Response(StudySettingsSerializer(study).data)

    @extend_schema(
        summary="Erase a closed study for good",
        parameters=[OpenApiParameter("confirm", required=True, description="The study's name.")],
        responses={204: None},
    )
    def delete(self, request: Request, study_id: str) -> Response:
        study = study_for(self.user, study_id, Role.COORDINATOR)
        delete_study(study, request.query_params.get("confirm", ""), self.user)
        return Response(status=204)


@extend_schema(tags=["studies"])
class CopyOfStudy(StudyView):
    @extend_schema(
        summary="Start a study with this one's questions and team",
        request=StudyNameSerializer,
        responses={201: StudySerializer},
    )
    def post(self, request: Request, study_id: str) -> Response:
        study = copy_study(self.study, self.valid(StudyNameSerializer)["name"], self.user)
        return Response(StudySerializer(study).data, status=201)


@extend_schema(tags=["enumerators"])
class Enumerators(StudyView):
    @extend_schema(summary="List enumerators", responses=EnumeratorStateSerializer(many=True))
    def get(self, request: Request, study_id: str) -> Response:
        enumerators = self.study.enumerators.order_by("pk")
        return Response(EnumeratorStateSerializer(enumerators, many=True).data)

    @extend_schema(
        summary="Add an enumerator, with a token for their device",
        request=EnumeratorSerializer,
        responses={201: NewEnumeratorSerializer},
    )
    def post(self, request: Request, study_id: str) -> Response:
        added = team.add_enumerator(self.study, by=self.user, **self.valid(EnumeratorSerializer))
        token = issue_token(enumerator=added, label="API", by=self.user)
        return Response({**EnumeratorSerializer(added).data, "token": token}, status=201)


class EnumeratorOfStudy(StudyView):
    @property
    def enumerator(self) -> Enumerator:
        return get_object_or_404(self.study.enumerators, pk=self.kwargs["enumerator_id"])


@extend_schema(tags=["enumerators"])
class OneEnumerator(EnumeratorOfStudy):
    @extend_schema(
        summary="Change an enumerator",
        request=EnumeratorStateSerializer,
        responses=EnumeratorStateSerializer,
    )
    def patch(self, request: Request, **path: Any) -> Response:
        enumerator = self.enumerator
        changes = self.valid(EnumeratorStateSerializer, partial=True)
        team.update_enumerator(enumerator, self.user, **changes)
        return Response(EnumeratorStateSerializer(enumerator).data)


@extend_schema(tags=["enumerators"])
class EnumeratorTokens(EnumeratorOfStudy):
    @extend_schema(summary="Revoke all of an enumerator's tokens", responses={204: None})
    def delete(self, request: Request, **path: Any) -> Response:
        for token in self.enumerator.tokens.all():
            revoke_token(token, self.user)
        return Response(status=204)


_TEAM = "studies/<uuid:study_id>/enumerators/"
urlpatterns = [
    path("studies/", Studies.as_view(), name="api-studies"),
    path("studies/<uuid:study_id>/", OneStudy.as_view(), name="api-study"),
    path("studies/<uuid:study_id>/copy/", CopyOfStudy.as_view(), name="api-copy-study"),
    path(_TEAM, Enumerators.as_view(), name="api-enumerators"),
    path(f"{_TEAM}<int:enumerator_id>/", OneEnumerator.as_view(), name="api-enumerator"),
    path(
        f"{_TEAM}<int:enumerator_id>/tokens/",
        EnumeratorTokens.as_view(),
        name="api-enumerator-tokens",
    ),
]
