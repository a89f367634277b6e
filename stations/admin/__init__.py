from stations.admin import feeds, observations, options, places, records, uploads

__all__ = ["feeds", "observations", "options", "places", "records", "uploads"]
