"""The wind atlas on pages and in the report."""
