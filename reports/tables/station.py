"""Every table that a station's assessment can fill."""

from analysis.wind.results import Assessment
from reports.sentences.station import weibull
from reports.tables import columns, distribution, history, masts, resource
from reports.tables.base import Table


def station_tables(assessment: Assessment) -> dict[str, Table]:
    """By the key that names each in its address and its file."""
    note = weibull(assessment)
    return {
        key: columns.with_weibull_note(table, note)
        for topic in (resource, distribution, history, masts)
        for key, table in topic.tables(assessment)
        if table.rows
    }
