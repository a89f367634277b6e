"""The worker's part in an outlook."""

from analysis.models.outlook import OutlookRun
from windsite.core import jobs


@jobs.worker(OutlookRun)
def run_outlook(run: OutlookRun) -> None:
    from analysis.outlook.work import compute  # here, so that start-up does not pay for SciPy

    compute(run)
