"""What a visit to a mast's cleaning page costs."""

import time
from statistics import median

from django.urls import reverse

from benchmarks.probes.readers import logged_in
from stations.models import Station


def cleaning_page() -> float:
    """The median CPU seconds. Each visit is to another week, so that its chart must be drawn."""
    client, pk, taken = logged_in(), Station.objects.get().pk, []
    for month in range(1, 10):
        started = time.process_time()
        for name in ("mast_cleaning", "mast_chart", "mast_task43"):
            address = f"{reverse(name, args=[pk])}?start=2020-{month:02}-10"
            assert client.get(address).status_code == 200, address
        taken.append(time.process_time() - started)
    return median(taken)
