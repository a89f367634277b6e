"""Keys that tell whether a stored survey or map is still current."""

import hashlib

from analysis.wind.version import METHOD_VERSION


def key_of(*inputs: object) -> str:
    return hashlib.sha256(repr((METHOD_VERSION, inputs)).encode()).hexdigest()[:24]
