"""The JSON API. `routes` puts its parts together; docs/api.md describes it."""
