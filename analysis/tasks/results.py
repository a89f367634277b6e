from analysis import recompute
from analysis.models import Recomputation
from stations import jobs

jobs.worker(Recomputation)(recompute.recompute)
jobs.periodic(seconds=10)(recompute.request_stale)
