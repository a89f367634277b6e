"""Tables on a page, and as files."""

from collections.abc import Mapping
from dataclasses import replace

from django.http import Http404, HttpResponse
from django.urls import reverse

from reports.exports.provenance import Provenance
from reports.exports.spreadsheets import csv_response
from reports.tables.base import Table


def with_addresses(
    tables: Mapping[str, Table], route: str, args: list[int], query: str = ""
) -> dict[str, Table]:
    return {
        key: replace(table, csv_url=reverse(route, args=[*args, key]) + query)
        for key, table in tables.items()
    }


def table_response(
    tables: Mapping[str, Table], key: str, name: str, of: Provenance | None = None
) -> HttpResponse:
    if key not in tables:
        raise Http404
    return csv_response(tables[key], f"{name} {key}", of)
