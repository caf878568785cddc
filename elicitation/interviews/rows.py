"""Plain SQL for every sync: the ORM takes longer to write these queries than they take to run."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection
from django.db.models import Model
from django.db.models.expressions import DatabaseDefault
from psycopg.rows import dict_row


def one_row(statement: str, *values: Any) -> dict[str, Any] | None:
    with connection.cursor() as cursor:
        cursor.cursor.row_factory = dict_row
        cursor.execute(statement, values)
        row: dict[str, Any] | None = cursor.fetchone()
        return row


def insert(model: type[Model], rows: Sequence[Mapping[str, object]]) -> None:
    """The rows share their columns. Any other column takes the database's default."""
    table, columns = model._meta.db_table, ", ".join(f'"{name}"' for name in rows[0])
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({columns}) "
            f"SELECT {columns} FROM json_populate_recordset(NULL::{table}, %s)",
            [json.dumps(rows, default=str, allow_nan=False)],
        )


def as_row(unsaved: Model) -> dict[str, object]:
    fields = (field for field in unsaved._meta.concrete_fields if not field.primary_key)
    values = ((str(field.column), getattr(unsaved, field.attname)) for field in fields)
    return {column: value for column, value in values if not isinstance(value, DatabaseDefault)}
