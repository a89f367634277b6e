"""Typing and correcting readings by hand."""
