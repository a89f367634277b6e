"""What a screening finds, before any price. These are stored, so no field is ever renamed."""

from dataclasses import dataclass

from analysis.land.rules import Rules
from windsite.core.messages import Message

# The checks that are no layer of their own. The last three leave ground unknown.
SLOPE, LOW_WIND = "slope", "low_wind"
NO_WIND, NO_ELEVATION, NO_COVER = UNKNOWN = "no_wind_data", "no_elevation_data", "no_cover_data"


@dataclass(frozen=True)
class Excluded:
    """The ground that one check takes."""

    name: str
    kind: str  # a key of `rules.SETBACKS`, one of the checks above, or empty for another layer
    setback: float | None  # m
    alone_km2: float
    in_order_km2: float  # of what the checks before it have left


@dataclass(frozen=True)
class Landmark:
    name: str
    km: float
    bearing: float  # degrees, from the landmark


@dataclass(frozen=True)
class Zone:
    """Adjoining eligible ground with much the same wind. Its figures are means over its cells."""

    number: int  # in the screening's raster; 0 for the patches that are too small to be zones
    km2: float
    mean_speed: float  # m/s, at the wind map's height, as are the next three
    scale: float
    shape: float
    air_density: float
    turbine: str  # the one that makes most of its rating, of those strong enough
    hub_height: float
    below_class: bool  # none is known to be strong enough
    gross_factor: float  # its capacity factor before any loss
    km_to_grid: float | None
    km_to_road: float | None
    latitude: float  # of an eligible point well inside it
    longitude: float
    window: tuple[int, int, int, int]  # its first column and row in the raster, width and height
    near: Landmark | None = None


@dataclass(frozen=True)
class Land:
    region_km2: float
    eligible_km2: float
    exclusions: list[Excluded]  # in the order of their bits in the raster
    zones: list[Zone]
    scattered: Zone | None  # all the patches that are too small to be zones
    not_checked: list[str]  # of `rules.EXPECTED`
    wind_files: list[str]
    height: float  # of the wind map, m
    rules: Rules
    notes: list[Message]

    @property
    def unknown_km2(self) -> float:
        """Return the area that nothing rules out, but that has no data."""
        return sum(one.in_order_km2 for one in self.exclusions if one.kind in UNKNOWN)
