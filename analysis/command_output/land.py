"""A screening as text and as JSON. Keys may be added, but none is ever renamed or removed."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from analysis.land.pricing import MastSite, PricedLand, RankedZone

SHORTLIST = 10
OF_A_ZONE = ("km2", "km_to_grid", "km_to_road", "latitude", "longitude", "mean_speed", "turbine")


def land_json(priced: PricedLand) -> dict[str, Any]:
    land = priced.land
    return {
        **totals_json(priced),
        "paying_mw": priced.paying_mw,
        "losses": priced.loss,
        "wind_files": land.wind_files,
        "wind_height": land.height,
        "rules": asdict(land.rules),
        "exclusions": [asdict(check) for check in land.exclusions],
        "zones": [zone_json(one) for one in priced.zones],
        "mast_sites": [site_json(site) for site in priced.mast_sites],
        "notes": [str(note) for note in land.notes],
    }


def totals_json(priced: PricedLand) -> dict[str, Any]:
    land = priced.land
    return {
        "region_km2": land.region_km2,
        "eligible_km2": land.eligible_km2,
        "unknown_km2": round(land.unknown_km2, 2),
        "mw": round(priced.mw, 1),
        "net_gwh": round(priced.net_gwh, 1),
        "not_checked": land.not_checked,
        "currency": priced.assumptions.currency,
    }


def zone_json(one: RankedZone) -> dict[str, Any]:
    return {
        "rank": one.rank,
        "mw": round(one.mw, 2),
        "capacity_factor": round(one.capacity_factor, 5),
        "net_gwh": round(one.net_gwh, 2),
        "cost": round(one.cost, 3),
        "cumulative_mw": round(one.cumulative_mw, 2),
        **{name: getattr(one.zone, name) for name in OF_A_ZONE},
        "hub_height": one.zone.hub_height,
        "below_class": one.zone.below_class,
        "near": one.zone.near and one.zone.near.name,
    }


def site_json(site: MastSite) -> dict[str, Any]:
    zone = site.zone.zone
    return {
        "latitude": zone.latitude,
        "longitude": zone.longitude,
        "zone": site.zone.rank,
        "mean_speed": zone.mean_speed,
        "cost": round(site.zone.cost, 3),
        "nearest_station": site.nearest and site.nearest.name,
        "km_to_station": site.km_to_nearest and round(site.km_to_nearest, 1),
    }


def summary_lines(priced: PricedLand) -> Iterator[str]:
    land = priced.land
    yield (
        f"Eligible: {land.eligible_km2:,.1f} of {land.region_km2:,.1f} km², with room for "
        f"{priced.mw:,.0f} MW and {priced.net_gwh:,.0f} GWh a year after {priced.loss:.1%} losses"
    )
    if land.unknown_km2:
        yield f"Unknown, for want of data: {land.unknown_km2:,.1f} km²"
    if land.not_checked:
        yield f"Not checked: {', '.join(land.not_checked).replace('_', ' ')}"
    for one in priced.zones[:1]:
        cost = f"{one.cost:,.0f} {priced.assumptions.currency} a MWh"
        yield f"Best of {len(priced.zones):,} zones: {one.mw:,.0f} MW at {cost} (indicative)"
    yield from (f"Note: {note}" for note in land.notes)


def land_lines(priced: PricedLand) -> Iterator[str]:
    yield from summary_lines(priced)
    width = max(14, *(len(check.name) for check in priced.land.exclusions))
    yield f"\n{'Ruled out, km²':{width}}  {'alone':>10}  {'in order':>10}"
    for check in priced.land.exclusions:
        yield f"{check.name:{width}}  {check.alone_km2:10,.1f}  {check.in_order_km2:10,.1f}"
    if priced.zones:
        yield "\nZone   latitude  longitude      MW   m/s  net CF    cost  km to grid  turbine"
    for one in priced.zones[:SHORTLIST]:
        zone = one.zone
        grid = "-" if zone.km_to_grid is None else f"{zone.km_to_grid:.1f}"
        turbine = f"{zone.turbine} at {zone.hub_height:g} m" + ", too weak" * zone.below_class
        yield (
            f"{one.rank:4}  {zone.latitude:9.4f}  {zone.longitude:9.4f}  {one.mw:6,.0f}  "
            f"{zone.mean_speed:4.1f}  {one.capacity_factor:6.1%}  {one.cost:6.1f}  {grid:>10}  "
            f"{turbine}"
        )
    for number, site in enumerate(priced.mast_sites, 1):
        zone, start = site.zone.zone, "\n" * (number == 1)
        where = f"{zone.latitude:.4f}, {zone.longitude:.4f}"
        yield f"{start}Mast site {number}: {where}, in zone {site.zone.rank}"
