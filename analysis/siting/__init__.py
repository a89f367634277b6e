"""The wind-atlas method on stored stations. Map libraries load only when a map is read."""

from analysis.siting.standard import refresh
from analysis.siting.surveys import exposure_of
