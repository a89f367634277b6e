from stations.admin import feeds, observations, options, places, records, uploads
