"""The service around the three apps: settings, routes, accounts and operations."""
