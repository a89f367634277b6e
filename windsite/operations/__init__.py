"""Keeping the service running: its processes, their health, and backups."""
