"""A container's health check: `python -m windsite.operations.probe web|worker|schedule`."""

import json
import os
import sys
from http.client import HTTPConnection

from windsite.operations import heartbeat


def web_is_well(port: int) -> bool:
    """The site is well without the worker, though /health then answers 503."""
    connection = HTTPConnection("127.0.0.1", port, timeout=10)
    try:
        connection.request("GET", "/health")
        return json.load(connection.getresponse())["database"]
    except (OSError, ValueError):
        return False


def is_well(name: str) -> bool:
    if name == "web":
        return web_is_well(int(os.environ["PORT"]))  # as gunicorn reads it
    return any(heartbeat.is_alive(part) for part in heartbeat.PARTS if part == name)


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "windsite.settings")
    sys.exit(0 if is_well(sys.argv[1]) else 1)
