"""Results as text and as JSON, for the command line."""
