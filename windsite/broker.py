"""A Celery broker that needs no server: a folder with one file a message.

Kombu's own file transport lets a worker read a message before it is written, and then crashes.
"""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from django.conf import settings
from kombu.transport import virtual
from kombu.utils import json

# Every message says the same, "there is work", so nothing is lost by dropping the surplus.
MAX_WAITING = 50


def _folder(queue: str) -> Path:
    folder = settings.WINDSITE_HOME / "queue" / queue
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _waiting(queue: str) -> list[Path]:
    return sorted(_folder(queue).glob("*.json"))


class Channel(virtual.Channel):
    do_restore = False  # the sweep repeats whatever a stopping worker leaves undone

    def _put(self, queue: str, message: dict[str, Any], **_options: Any) -> None:
        for oldest in _waiting(queue)[: 1 - MAX_WAITING]:
            oldest.unlink(missing_ok=True)
        partial = _folder(queue) / f"{time.time_ns()}-{uuid.uuid4().hex}"
        try:
            partial.write_text(json.dumps(message))
            partial.rename(partial.with_suffix(".json"))
        finally:
            partial.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        for path in _waiting(queue):
            try:
                text = path.read_text()
                path.unlink()
                return json.loads(text)
            except (FileNotFoundError, ValueError):
                continue  # another worker took it, or a power cut left it empty
        raise Empty

    def _size(self, queue: str) -> int:
        return len(_waiting(queue))

    def _purge(self, queue: str) -> int:
        waiting = _waiting(queue)
        for path in waiting:
            path.unlink(missing_ok=True)
        return len(waiting)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "folder"
    polling_interval = 0.2
