"""Dates, clocks and zones."""
