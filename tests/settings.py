"""The product's settings, in a home of the test run's own."""

import atexit
import os
import shutil
import tempfile

os.environ["WINDSITE_HOME"] = tempfile.mkdtemp(prefix="windsite-test-")
atexit.register(shutil.rmtree, os.environ["WINDSITE_HOME"], ignore_errors=True)

from windsite.settings import *  # noqa: E402, F403

CELERY_BROKER_URL = "memory://"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
