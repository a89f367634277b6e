from stations.admin import observations, options, places, records, uploads

__all__ = ["observations", "options", "places", "records", "uploads"]
