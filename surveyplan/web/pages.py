"""What many pages need of a request."""

from typing import Any, cast
from uuid import UUID

from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from solver.errors import InputError


def account(request: HttpRequest) -> User:
    """The user of a page that is behind the login."""
    return cast(User, request.user)


def page_of(request: HttpRequest, rows: QuerySet[Any], size: int = 50) -> "Page[Any]":
    """The page of `rows` that the address asks for, for `parts/pager.html`."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


def posted_row(request: HttpRequest, name: str, rows: QuerySet[Any]) -> Any:
    """The one of `rows` whose primary key was posted as `name`."""
    key = request.POST.get(name, "")
    row = rows.filter(pk=key).first() if key.isdecimal() and len(key) < 18 else None
    if row is None:
        raise InputError(_("Choose one from the list."))
    return row


def way_back(request: HttpRequest, study_id: UUID) -> str:
    """The page whose form was just sent, or else the study's overview."""
    came_from = request.headers.get("Referer", "")
    if request.method == "POST" and url_has_allowed_host_and_scheme(came_from, request.get_host()):
        return came_from
    return reverse("study", args=[study_id])
