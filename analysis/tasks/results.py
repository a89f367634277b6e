from analysis import recompute
from analysis.models import Recomputation
from windsite.core import jobs

jobs.worker(Recomputation)(recompute.recompute)
jobs.periodic(seconds=10)(recompute.request_stale)
