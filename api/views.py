"""The three kinds of route: an account's, a study's, and a device's."""

from typing import Any

from django.contrib.auth.models import User
from django.http import Http404
from rest_framework.exceptions import NotAuthenticated, PermissionDenied
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.serializers import BaseSerializer
from rest_framework.views import APIView

from surveyplan.models import Enumerator, Role, Study, Token
from surveyplan.studies.access import refuse_if_archived, study_for


class HasToken(BasePermission):
    def has_permission(self, request: Request, view: APIView) -> bool:
        return isinstance(request.auth, Token)


class TokenView(APIView):
    permission_classes = (HasToken,)

    @property
    def token(self) -> Token:
        if not isinstance(self.request.auth, Token):
            raise NotAuthenticated
        return self.request.auth

    def valid(self, serializer: type[BaseSerializer[Any]], **options: Any) -> dict[str, Any]:
        """The request's body, checked."""
        body = serializer(data=self.request.data, **options)
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)


class AccountView(TokenView):
    user: User

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.token.user is None:
            raise PermissionDenied("This call takes an account's token, not an enumerator's.")
        self.user = self.token.user


class StudyView(TokenView):
    """A route under `studies/{study_id}/`, for members who hold one of `roles` (none: any)."""

    roles: tuple[str, ...] = (Role.COORDINATOR,)
    study: Study
    user: User

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.token.user is None:
            raise Http404("There is no such study.")
        self.user = self.token.user
        self.study = study_for(self.user, kwargs["study_id"], *self.roles)
        refuse_if_archived(self.study, request._request)


class EnumeratorView(TokenView):
    enumerator: Enumerator

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.token.enumerator is None:
            raise PermissionDenied("This call takes an enumerator's token, not an account's.")
        self.enumerator = self.token.enumerator
