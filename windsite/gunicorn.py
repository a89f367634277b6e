"""The web server's settings: `gunicorn --config python:windsite.gunicorn`."""

import os
from importlib import import_module

from windsite import environment

environment.tune()

wsgi_app = "windsite.wsgi:application"
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
# With threads, neither a slow upload nor a browser's idle connection occupies a whole process.
worker_class = "gthread"
threads = 4  # more only queue for Python's lock, which SQLite gives up at every row
timeout = 120
graceful_timeout = 5
max_requests = 5000  # drawing charts leaves a process larger
max_requests_jitter = 500
loglevel = "warning"
control_socket_disable = True


def post_worker_init(_worker: object) -> None:
    import_module("windsite.urls")  # so that the first visitor does not wait for it
