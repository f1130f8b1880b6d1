"""The one place that decides who may see a study."""

from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import Http404

from surveyplan.models import Study


def studies_of(user: User) -> QuerySet[Study]:
    """The studies that `user` belongs to, newest first, each with their `role` in it."""
    studies = Study.objects.filter(memberships__user=user).order_by("-created_at")
    return studies.annotate(role=F("memberships__role"))  # type: ignore[no-redef]


def study_for(user: User, study_id: UUID | str, *roles: str) -> Study:
    """The study, if `user` holds one of `roles` in it (any role, where none is given).

    An outsider gets the same answer as for a study that does not exist.
    """
    study = studies_of(user).filter(pk=study_id).first()
    if study is None:
        raise Http404("There is no such study.")
    if roles and study.role not in roles:
        raise PermissionDenied("Only a coordinator of this study can do that.")
    return study
