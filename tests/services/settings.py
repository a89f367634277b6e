"""For the processes that the tests start: the product's settings, a movable clock and traps."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.utils import timezone

from windsite.settings import *  # noqa: F403
from windsite.settings import INSTALLED_APPS

CONTROLS = Path(os.environ["WINDSITE_TEST_CONTROLS"])
INSTALLED_APPS.append("tests.services.traps.Traps")


def moved_now():
    return datetime.now(UTC) + timedelta(seconds=float((CONTROLS / "clock").read_text()))


timezone.now = moved_now
