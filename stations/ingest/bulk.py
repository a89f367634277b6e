"""Moving columns of NumPy values in and out of a table, as fast as each database allows.

NaN stands for NULL, and times are UTC `datetime64[s]`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from django.db import connection
from django.db.models import BigIntegerField, Func, Model, QuerySet
from numpy.typing import NDArray
from pyarrow import csv

Columns = Mapping[str, NDArray[Any]]
IDS_PER_QUERY = 900  # the oldest SQLite takes 999 parameters


class Epoch(Func):
    """Seconds since 1970, which are far cheaper to fetch than datetimes."""

    template = "date_part('epoch', %(expressions)s)"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "round((julianday(%(expressions)s) - 2440587.5) * 86400)"
        return self.as_sql(compiler, connection, template=template, **extra)


def select(rows: QuerySet[Any], dtype: np.dtype[np.void]) -> NDArray[np.void]:
    """The rows as a structured array. NULL in an integer column becomes 0."""
    names = dtype.names or ()
    wanted = [Epoch(name) if dtype[name].kind == "M" else name for name in names]
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*wanted).query.sql_with_params())
        cells = np.array(cursor.fetchall(), float).reshape(-1, len(names))
    table = np.empty(len(cells), dtype)
    for name, column in zip(names, cells.T, strict=True):
        table[name] = column if dtype[name].kind == "f" else np.nan_to_num(column).astype(np.int64)
    return table


def insert(model: type[Model], columns: Columns, **constants: int) -> None:
    """Add rows. `constants` are columns with the same value in every row."""
    size = len(next(iter(columns.values())))
    if not size:
        return
    columns = {
        name: values
        for name, values in columns.items()
        if values.dtype.kind != "f" or not np.isnan(values).all()
    }
    into = f"{model._meta.db_table} ({', '.join([*columns, *constants])})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            filled = {name: np.full(size, value) for name, value in constants.items()}
            with (
                connection.wrap_database_errors,
                cursor.copy(f"COPY {into} FROM STDIN (FORMAT csv)") as copy,
            ):
                copy.write(_as_csv({**columns, **filled}))
        else:
            slots = [_sqlite_slot(values) for values in columns.values()]
            slots += [f"{value:d}" for value in constants.values()]
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(slots)})", _rows(columns))


def update(model: type[Model], ids: NDArray[np.int64], columns: Columns) -> None:
    """Give each of these rows its own numbers and truth values."""
    if not len(ids):
        return
    table = model._meta.db_table
    columns = {**columns, "id": ids}
    *names, _ = columns
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            types = {"f": "float8", "i": "int8", "b": "bool"}
            arrays = ", ".join(f"%s::{types[values.dtype.kind]}[]" for values in columns.values())
            cursor.execute(
                f"UPDATE {table} SET {', '.join(f'{name} = new.{name}' for name in names)}"
                f" FROM unnest({arrays}) AS new({', '.join(columns)}) WHERE {table}.id = new.id",
                [_array_literal(values) for values in columns.values()],
            )
        else:
            changes = ", ".join(f"{name} = %s" for name in names)
            cursor.executemany(f"UPDATE {table} SET {changes} WHERE id = %s", _rows(columns))


def delete(model: type[Model], ids: NDArray[np.int64]) -> None:
    for start in range(0, len(ids), IDS_PER_QUERY):
        model._default_manager.filter(pk__in=ids[start : start + IDS_PER_QUERY].tolist()).delete()


def _as_csv(columns: Columns) -> memoryview:
    # Django's connections are in UTC, so the times need no zone.
    arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
    sink = pa.BufferOutputStream()
    csv.write_csv(pa.table(arrays), sink, csv.WriteOptions(include_header=False))
    return memoryview(sink.getvalue()).cast("B")


def _array_literal(values: NDArray[Any]) -> str:
    return "{" + ",".join(map(str, values.tolist())).replace("nan", "NULL") + "}"


def _sqlite_slot(values: NDArray[Any]) -> str:
    return "datetime(%s, 'unixepoch')" if values.dtype.kind == "M" else "%s"


def _rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    # SQLite itself stores NaN as NULL, and binds an int much faster than a bool.
    plain = (v.astype(np.int64) if v.dtype.kind in "Mb" else v for v in columns.values())
    return zip(*(values.tolist() for values in plain), strict=True)
