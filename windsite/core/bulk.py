"""Moving columns of NumPy values in and out of a table, as fast as each database allows.

NaN stands for NULL, and times are UTC `datetime64[s]`.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import Any

import numpy as np
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model
from numpy.typing import NDArray

HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
TRAILER = b"\xff\xff"
EPOCH = np.datetime64("2000-01-01", "us")
NULL = -1  # in place of a field's length
NUMBER_TYPES = {
    "boolean": "?",
    "smallint": ">i2",
    "integer": ">i4",
    "bigint": ">i8",
    "double precision": ">f8",
}
Columns = Mapping[str, NDArray[Any]]
MOST_PARAMETERS = 999  # in one statement, for the oldest SQLite
SECONDS = {
    "postgresql": "date_part('epoch', time)",
    "sqlite": "round((julianday(time) - 2440587.5) * 86400)",
}


def encode(columns: Sequence[tuple[NDArray[Any], str]]) -> bytes:
    """`columns` are values and their SQL types: numbers with NaN for NULL, times, or text.

    Rows are laid out at full width, and then the bytes that nulls and short texts lack are dropped.
    """
    fields = [_field(values, sql_type) for values, sql_type in columns]
    layout = [("count", ">i2")]
    for n, (values, _) in enumerate(fields):
        layout += [(f"length{n}", ">i4"), (f"value{n}", values.dtype.str)]
    rows = np.empty(len(fields[0][0]), layout)
    rows["count"] = len(fields)
    wanted = np.ones((len(rows), rows.itemsize), bool)
    end = 2
    for n, (values, lengths) in enumerate(fields):
        rows[f"length{n}"], rows[f"value{n}"] = lengths, values
        start, end = end + 4, end + 4 + values.itemsize
        short = np.flatnonzero(lengths < values.itemsize)
        wanted[short, start:end] = np.arange(values.itemsize) < lengths[short, None]
    return b"".join([HEADER, rows.view(np.uint8)[wanted.ravel()].data, TRAILER])


def _field(values: NDArray[Any], sql_type: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """The values as the server stores them, and each one's length in bytes."""
    if sql_type.startswith("timestamp"):
        return (values - EPOCH).astype(">i8"), np.full(len(values), 8)
    if sql_type in NUMBER_TYPES:
        absent = np.isnan(values)
        numbers = np.where(absent, 0, values).astype(NUMBER_TYPES[sql_type])
        return numbers, np.where(absent, NULL, numbers.itemsize)
    texts = np.strings.encode(values.astype(str))
    return texts, np.strings.str_len(texts)


def select(
    model: type[Model], dtype: np.dtype[np.void], where: str, values: Sequence[Any]
) -> NDArray[np.void]:
    """Rows in time order, as a structured array. NULL in an integer column becomes 0.

    This is SQL because building a queryset costs more than most of these queries do.
    """
    names = dtype.names or ()
    # Seconds since 1970 are far cheaper to fetch than datetimes.
    wanted = [SECONDS[connection.vendor] if name == "time" else name for name in names]
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {', '.join(wanted)} FROM {model._meta.db_table} WHERE {where} ORDER BY time",
            [_for_database(value) for value in values],
        )
        cells = np.array(cursor.fetchall(), float)
    table = np.empty(len(cells), dtype)
    for name, column in zip(names, cells.T, strict=False):  # with no rows there are no columns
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
            types = {field.column: field.db_type(connection) for field in model._meta.fields}
            typed = [(values, str(types[name])) for name, values in {**columns, **filled}.items()]
            with (
                connection.wrap_database_errors,
                cursor.copy(f"COPY {into} FROM STDIN (FORMAT binary)") as copy,
            ):
                copy.write(encode(typed))
        else:
            slots = [_sqlite_slot(values) for values in columns.values()]
            row = f"({', '.join([*slots, *(f'{value:d}' for value in constants.values())])})"
            # Many rows a statement: starting one costs SQLite more than storing a row does.
            cells, most = chain.from_iterable(_rows(columns)), MOST_PARAMETERS // len(columns)
            for rows, statements in ((most, size // most), (size % most, 1)):
                if rows and statements:
                    cursor.executemany(
                        f"INSERT INTO {into} VALUES {', '.join([row] * rows)}",
                        [tuple(islice(cells, rows * len(columns))) for _ in range(statements)],
                    )


def insert_objects(objects: Sequence[Model]) -> None:
    """Insert objects at a third of `bulk_create`'s cost, without giving them their ids."""
    if not objects:
        return
    meta, database = objects[0]._meta, connections[DEFAULT_DB_ALIAS]
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    names = ", ".join(database.ops.quote_name(str(field.column)) for field in fields)
    with database.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {meta.db_table} ({names}) VALUES ({', '.join(['%s'] * len(fields))})",
            [
                [f.get_db_prep_save(getattr(one, f.attname), database) for f in fields]
                for one in objects
            ],
        )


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
            cursor.executemany(f"UPDATE {table} SET {changes} WHERE id = %s", [*_rows(columns)])


def delete(model: type[Model], ids: NDArray[np.int64]) -> None:
    for start in range(0, len(ids), MOST_PARAMETERS):
        model._default_manager.filter(pk__in=ids[start : start + MOST_PARAMETERS].tolist()).delete()


def _for_database(value: Any) -> Any:
    is_time = isinstance(value, datetime)
    return connection.ops.adapt_datetimefield_value(value) if is_time else value


def _array_literal(values: NDArray[Any]) -> str:
    return "{" + ",".join(map(str, values.tolist())).replace("nan", "NULL") + "}"


def _sqlite_slot(values: NDArray[Any]) -> str:
    return "datetime(%s, 'unixepoch')" if values.dtype.kind == "M" else "%s"


def _rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    # SQLite itself stores NaN as NULL, and binds an int much faster than a bool.
    plain = (v.astype(np.int64) if v.dtype.kind in "Mb" else v for v in columns.values())
    return zip(*(values.tolist() for values in plain), strict=True)
