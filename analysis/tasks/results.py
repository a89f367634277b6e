from django.utils.translation import gettext_lazy as _

from analysis import recompute
from analysis.models import Recomputation
from windsite.core import jobs

jobs.worker(Recomputation)(recompute.recompute)
jobs.periodic(seconds=10, title=_("Finding out-of-date figures"))(recompute.request_stale)
