"""Stored masts and references: their readings, sensors and cleaning."""
