from stations.models import feeds
from stations.models.masts import (
    Block,
    CleaningLog,
    CleaningPeriod,
    Mast,
    ReferenceStation,
    Sensor,
    SensorSetting,
)
from stations.models.observations import Change, Claim, FrequencyTable, MeanSpeed, Observation
from stations.models.places import Province, Station, Unchanged
from stations.models.uploads import RefusedFile, Source, UnknownStation, Upload, UploadPart
from windsite.core.job_model import Job
