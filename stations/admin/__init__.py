from stations.admin import masts, observations, options, places, uploads
