from stations.models import feeds
from stations.models.history import Unchanged
from stations.models.masts import (
    Block,
    CleaningLog,
    CleaningPeriod,
    Mast,
    ReferenceStation,
    Sensor,
    SensorSetting,
)
from stations.models.observations import Change, Claim, Observation
from stations.models.places import Province, Station
from stations.models.sources import Source
from stations.models.summaries import FrequencyTable, MeanSpeed
from stations.models.uploads import RefusedFile, UnknownStation, Upload, UploadPart
from windsite.core.job_model import Job
