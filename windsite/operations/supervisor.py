"""Keeps a few processes running, and takes them along when it stops."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field

GRACE = 8  # seconds to finish; a job cut short after that is run again at the next start
RESTART_PAUSE = 5  # seconds between two starts of one process
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
PR_SET_PDEATHSIG = 1

logger = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    module_and_arguments: list[str]
    sockets: list[int] = field(default_factory=list)

    def start(self) -> None:
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            # -P: a checkout in the current folder must not stand in for the installed package.
            [sys.executable, "-P", "-m", *self.module_and_arguments],
            stdin=subprocess.DEVNULL,
            pass_fds=self.sockets,
            start_new_session=True,  # Ctrl+C reaches the supervisor alone
            preexec_fn=_stop_with_parent,
        )

    def revive(self) -> None:
        if self.process.poll() is not None and time.monotonic() - self.started > RESTART_PAUSE:
            logger.warning("The %s ended (%d). Restarting it.", self.name, self.process.returncode)
            self.kill()
            self.start()

    def kill(self) -> None:
        """End it and whatever it has started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def supervise(children: list[Child]) -> None:
    """Run until a signal asks for a stop. A second signal stops without waiting."""
    signals: list[int] = []
    for number in STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda received, _frame: signals.append(received))
    running = []
    try:
        for child in children:
            child.start()
            running.append(child)
        while not signals:
            for child in running:
                child.revive()
            time.sleep(0.2)
    finally:
        for child in running:
            child.process.terminate()
        deadline = time.monotonic() + GRACE
        for child in running:
            while child.process.poll() is None and time.monotonic() < deadline and len(signals) < 2:
                time.sleep(0.05)
            child.kill()


def _stop_with_parent() -> None:
    """Even a supervisor that is killed outright leaves nothing running. Only Linux offers this."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
