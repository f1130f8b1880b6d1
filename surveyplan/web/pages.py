"""What every page of a study does before its own work."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from solver.errors import InputError
from surveyplan.studies.access import study_for

View = Callable[..., HttpResponseBase]


def account(request: HttpRequest) -> User:
    """The user of a page that is behind the login."""
    return cast(User, request.user)


def study_page(*roles: str) -> Callable[[View], View]:
    """Let in members who hold one of `roles` (none: any), and pass the view the study."""

    def decorate(view: View) -> View:
        @login_required
        @wraps(view)
        def page(request: HttpRequest, study_id: UUID, **arguments: Any) -> HttpResponseBase:
            study = study_for(account(request), study_id, *roles)
            request.study = study  # type: ignore[attr-defined]
            try:
                return view(request, study, **arguments)
            except InputError as error:
                messages.error(request, str(error))
                return redirect(way_back(request, study_id))

        return page

    return decorate


def page_of(request: HttpRequest, rows: QuerySet[Any], size: int = 50) -> "Page[Any]":
    """The page of `rows` that the address asks for, for `parts/pager.html`."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


def posted_row(request: HttpRequest, name: str, rows: QuerySet[Any]) -> Any:
    """The one of `rows` whose primary key was posted as `name`."""
    key = request.POST.get(name, "")
    row = rows.filter(pk=key).first() if key.isdecimal() and len(key) < 18 else None
    if row is None:
        raise InputError(f"Choose the {name} from the list.")
    return row


def way_back(request: HttpRequest, study_id: UUID) -> str:
    """The page whose form was just sent, or else the study's overview."""
    came_from = request.headers.get("Referer", "")
    if request.method == "POST" and url_has_allowed_host_and_scheme(came_from, request.get_host()):
        return came_from
    return reverse("study", args=[study_id])
