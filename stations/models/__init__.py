from stations.models import feeds
from stations.models.job import Job
from stations.models.observations import Observation
from stations.models.places import Province, Station
from stations.models.summaries import FrequencyTable, MeanSpeed
from stations.models.uploads import Upload

__all__ = [
    "FrequencyTable",
    "Job",
    "MeanSpeed",
    "Observation",
    "Province",
    "Station",
    "Upload",
    "feeds",
]
