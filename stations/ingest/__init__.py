"""Storing files: `receive` keeps one, and its job reads it and merges its rows."""

from stations.ingest.receiving import (
    load_now,
    load_waiting,
    receive,
    release_waiting,
    saved_options,
)
from stations.ingest.summary import Summary, summary_of
from stations.ingest.undoing import undo
