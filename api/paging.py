"""Paging for long lists."""

from typing import Any

from django.db.models import QuerySet
from rest_framework.pagination import CursorPagination
from rest_framework.request import Request


class Pages(CursorPagination):
    """By cursor, so that rows which close while a device is paging make it skip no others."""

    ordering = "pk"
    page_size = 500

    def of(self, rows: QuerySet[Any], request: Request) -> list[Any]:
        return self.paginate_queryset(rows, request) or []
