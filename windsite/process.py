"""Settings of a process that is Windsite's own: a command, a web server or a worker."""

import atexit
import gc
import os


def tune() -> None:
    """Call it before NumPy is imported."""
    # The matrices are small, so more threads would only spin, on cores that other processes need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and charts make objects by the million, and Python looks for cycles after every 700.
    gc.set_threshold(100_000, 10, 10)
    atexit.register(gc.freeze)  # nor need it search them all once more as it ends
