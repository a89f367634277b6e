from stations.admin import feeds, masts, observations, options, places, records, uploads
