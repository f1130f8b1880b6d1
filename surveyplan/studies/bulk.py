"""Reading and writing rows without the ORM, where its own work would be most of the cost.

`bulk_create` and `bulk_update` build a model and an expression for every cell, which at a
national roster's size would keep phones waiting on the lock for many seconds. And building a
query takes several times as long as running it, which tells in what every phone does at each sync.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from django.db import connection, models
from numpy.typing import NDArray

T = TypeVar("T")
M = TypeVar("M", bound=models.Model)


def slices(values: Sequence[T], size: int = 5000) -> Iterator[Sequence[T]]:
    """`values` in parts that fit in one statement, which takes only so many parameters."""
    return (values[start : start + size] for start in range(0, len(values), size))


def select(sql: str, *values: Any, among: Sequence[Any] | None = None) -> list[tuple[Any, ...]]:
    """The rows of a query. With `among`, its last values stand at `{}`, a slice at a time."""
    rows: list[tuple[Any, ...]] = []
    with connection.cursor() as cursor:
        for part in [()] if among is None else slices(among):
            cursor.execute(sql.format(", ".join(["%s"] * len(part))), [*values, *part])
            rows += cursor.fetchall()
    return rows


def loaded(model: type[M], **values: Any) -> M:
    """A stored row of which these fields were read. Any other is fetched when it is first used."""
    names = [field.attname for field in model._meta.concrete_fields if field.attname in values]
    return model.from_db(connection.alias, names, [values[name] for name in names])


def insert_rows(like: models.Model, fields: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Insert `rows` of values for `fields`. Every other field takes its value from `like`."""
    if not rows:
        return
    meta, quote = like._meta, connection.ops.quote_name
    rest = [f for f in meta.concrete_fields if f.name not in fields and not f.primary_key]
    shared = [f.get_db_prep_save(f.pre_save(like, add=True), connection) for f in rest]
    columns = _columns(type(like), fields) + [quote(str(f.column)) for f in rest]
    into = f"{quote(meta.db_table)} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in _plain(rows, shared):
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {into} VALUES ({marks})", list(_plain(rows, shared)))


def update_rows(
    model: type[models.Model], fields: Sequence[str], rows: Sequence[Sequence[Any]], key: str = "id"
) -> None:
    """Set `fields` from `rows`, each of which ends with the `key` of the row to change."""
    if not rows:
        return
    table = connection.ops.quote_name(model._meta.db_table)
    settings = ", ".join(f"{column} = %s" for column in _columns(model, fields))
    statement = f"UPDATE {table} SET {settings} WHERE {_columns(model, [key])[0]} = %s"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(_plain(rows, [])))


def _columns(model: type[models.Model], fields: Sequence[str]) -> list[str]:
    columns = {field.name: str(field.column) for field in model._meta.concrete_fields}
    return [connection.ops.quote_name(columns[name]) for name in fields]


def _plain(rows: Sequence[Sequence[Any]], shared: list[Any]) -> Iterator[list[Any]]:
    for row in rows:
        yield [json.dumps(cell) if isinstance(cell, dict | list) else cell for cell in row] + shared


def whole_numbers(rows: "models.QuerySet[Any]", field: str) -> NDArray[np.int64]:
    """One column, in no order, fetched as one text: each row fetched would wait for the GIL."""
    template = "GROUP_CONCAT(%(expressions)s)"
    if connection.vendor == "postgresql":
        template = "STRING_AGG(%(expressions)s::text, ',')"
    joined = models.Aggregate(field, template=template, output_field=models.TextField())
    return np.fromstring(rows.aggregate(text=joined)["text"] or "", np.int64, sep=",")
