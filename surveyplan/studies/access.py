"""The one place that decides who may see a study."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.web.pages import account, way_back

View = Callable[..., HttpResponseBase]

#: An archived study can still be copied, deleted and taken out, and change who may read it.
_WHILE_ARCHIVED = re.compile(
    r"<uuid:study_id>/($|settings/|copy/|members/|invitations/|.*/withdraw/)"
)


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
        raise Http404(_("There is no such study."))
    if roles and study.role not in roles:
        raise PermissionDenied(_("Only a coordinator of this study can do that."))
    return study


def refuse_if_archived(study: Study, request: HttpRequest) -> None:
    route = request.resolver_match.route if request.resolver_match else ""
    changes = request.method not in ("GET", "HEAD", "OPTIONS") and not _WHILE_ARCHIVED.search(route)
    if changes and study.state == Study.State.ARCHIVED:
        raise InputError(_("This study is archived. Take it out of the archive to change it."))


def study_page(*roles: str) -> Callable[[View], View]:
    """Let in members who hold one of `roles` (none: any), and pass the view the study."""

    def decorate(view: View) -> View:
        @login_required
        @wraps(view)
        def page(request: HttpRequest, study_id: UUID, **arguments: Any) -> HttpResponseBase:
            study = study_for(account(request), study_id, *roles)
            request.study = study  # type: ignore[attr-defined]
            try:
                refuse_if_archived(study, request)
                return view(request, study, **arguments)
            except InputError as error:
                messages.error(request, str(error))
                return redirect(way_back(request, study_id))

        return page

    return decorate
