"""Storing files: `receive` keeps one, and its job reads it and merges its rows."""

from stations.ingest.receiving import load_now, receive, saved_options
from stations.ingest.summary import Summary, summary_of
from stations.ingest.undoing import undo
from stations.ingest.waiting import load_waiting, release_waiting
