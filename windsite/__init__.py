"""Wind-energy assessments from weather-station records. docs/python.md describes these names."""

from importlib import import_module
from typing import Any

# Each name's module is imported on first use, since every command imports this package.
_MODULES = {
    "PROFILES": "analysis.wind.profiles",
    "Refusal": "windsite.core.messages",
    "Result": "windsite.result",
    "__version__": "windsite.core.version",
    "appraise": "windsite.api",
    "assess": "windsite.api",
    "assess_farm": "windsite.api",
    "assess_mast": "windsite.api",
    "assess_stations": "windsite.api",
    "fit_weibull": "windsite.api",
    "read": "windsite.api",
    "screen_land": "windsite.api",
    "turbines": "windsite.api",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
