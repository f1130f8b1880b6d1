"""Whole rows from SQL that is written once, where building a query is most of its cost."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db import connection, connections, models

M = TypeVar("M", bound=models.Model)


class Columns(Generic[M]):
    """All of a model's columns: `sql` selects them from its table, and `read` makes the object."""

    def __init__(self, model: type[M]) -> None:
        self._model, self._table = model, model._meta.db_table
        self._fields = model._meta.concrete_fields
        self.count = len(self._fields)
        self.sql = ", ".join(f'{self._table}."{field.column}"' for field in self._fields)

    @cached_property
    def _converters(self) -> list[tuple[int, Any, Any]]:
        return [
            (at, column, convert)
            for at, column in enumerate(field.get_col(self._table) for field in self._fields)
            for convert in connection.ops.get_db_converters(column)
            + column.get_db_converters(connection)
        ]

    def read(self, cells: Sequence[Any]) -> M:
        database, values = connections[connection.alias], list(cells)
        for at, column, convert in self._converters:
            values[at] = convert(values[at], column, database)
        return self._model.from_db(database.alias, [f.attname for f in self._fields], values)
