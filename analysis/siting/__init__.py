"""The wind-atlas method on stored stations. Only `landscapes` and the workers load map libraries."""

from analysis.siting.standard import refresh
from analysis.siting.surveys import exposure_of

__all__ = ["exposure_of", "refresh"]
