"""Programs that make files of this repository. They are not installed."""
