"""Runs a command, and prints its CPU seconds and its peak memory in MB.

A process's peak starts from its parent's size, so this small one stands between.
"""

import os
import signal
import subprocess
import sys

if __name__ == "__main__":
    child = subprocess.Popen(sys.argv[1:], stdout=sys.stderr)
    signal.signal(signal.SIGTERM, lambda *_: os.kill(child.pid, signal.SIGTERM))
    _pid, status, usage = os.wait4(child.pid, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(usage.ru_utime + usage.ru_stime, peak / 1e6)
    sys.exit(os.waitstatus_to_exitcode(status))
