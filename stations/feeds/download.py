"""Asking an archive politely: one request at a time, spaced out, and patient with its faults."""

import time
from pathlib import Path

import httpx

from stations.readers.files import limits
from windsite.core.cache import shared
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal
from windsite.core.version import __version__

# All in seconds. The Iowa Mesonet allows one request a second, and the others state no limit.
PAUSE = 1.1
SILENCE = 60.0
LONGEST_DOWNLOAD = 900.0
RETRY_WAITS = (5.0, 20.0, 60.0)
LONGEST_WAIT = 300.0  # that a Retry-After header is granted before giving up until the next turn

LARGEST = 200 * limits.MEGABYTE


class _Passing(Exception):
    """A fault that may be gone in a while."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def download(archive: str, url: str, target: Path) -> bool:
    """Save the file, or give False if the archive has none."""
    waits = list(RETRY_WAITS)
    with exclusive(f"archive:{archive}", wait=True):
        while True:
            try:
                return _in_turn(archive, url, target)
            except _Passing as fault:
                if not waits or fault.wait > LONGEST_WAIT:
                    raise Refusal(
                        "The archive could not be reached (%(cause)s). Check the connection; "
                        "the next fetch carries on from here.",
                        cause=str(fault),
                    ) from fault
                time.sleep(max(waits.pop(0), fault.wait))


def _in_turn(archive: str, url: str, target: Path) -> bool:
    key = f"archive-asked:{archive}"
    time.sleep(min(max(shared.get(key, 0) + PAUSE - time.time(), 0), PAUSE))
    try:
        return _request(url, target)
    except (httpx.RequestError, httpx.InvalidURL) as error:
        raise _Passing(str(error) or type(error).__name__) from error
    finally:
        shared.set(key, time.time())


def _request(url: str, target: Path) -> bool:
    deadline = time.monotonic() + LONGEST_DOWNLOAD
    headers = {"User-Agent": f"Windsite/{__version__}"}
    with httpx.stream("GET", url, headers=headers, timeout=SILENCE, follow_redirects=True) as reply:
        status = f"HTTP {reply.status_code}"
        if reply.status_code == 404:
            return False
        if reply.status_code in (408, 429) or reply.is_server_error:
            asked = reply.headers.get("Retry-After", "")
            raise _Passing(status, float(asked) if asked.isdecimal() else 0)
        if not reply.is_success:
            raise Refusal(
                "The archive refused the request (%(cause)s). Check the feed's identifier.",
                cause=status,
            )
        with target.open("wb") as file:
            for piece in reply.iter_bytes():
                file.write(piece)
                limits.check_size(file.tell(), LARGEST)
                if time.monotonic() > deadline:
                    raise _Passing("too slow")
    return True
