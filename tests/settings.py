"""The product's settings, in a home of the test run's own."""

import atexit
import os
import shutil
import tempfile

from windsite import environment

# A developer's own servers and addresses stay out of the tests. DATABASE_URL picks the database.
for name in ("REDIS_URL", "WINDSITE_URL", "WINDSITE_SMTP_URL", "WINDSITE_TIMEZONE"):
    os.environ.pop(name, None)
environment.tune()
# No test, nor a process that one starts, may reach a public archive.
for archive in ("GHCNH", "METEOSTAT", "MESONET"):
    os.environ[f"WINDSITE_{archive}_URL"] = "http://archive.invalid"
os.environ["WINDSITE_HOME"] = tempfile.mkdtemp(prefix="windsite-test-")
atexit.register(shutil.rmtree, os.environ["WINDSITE_HOME"], ignore_errors=True)

from windsite.settings import *  # noqa: E402, F403

CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT = "memory"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
