"""Every table that a station's assessment can fill."""

from analysis.wind.results import Assessment
from reports.tables import distribution, history, resource
from reports.tables.base import Table


def station_tables(assessment: Assessment) -> dict[str, Table]:
    """By the key that names each in its address and its file."""
    return {
        key: table
        for topic in (resource, distribution, history)
        for key, table in topic.tables(assessment)
        if table.rows
    }
