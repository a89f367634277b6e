"""The report as a document, and its PDF."""
