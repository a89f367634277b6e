"""A farm's yield as text and as JSON. Keys may be added, but none is ever renamed or removed."""

from collections.abc import Iterator
from dataclasses import asdict
from types import SimpleNamespace
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from analysis import months
from analysis.command_output.appraisal import as_json as appraisal_json
from analysis.command_output.as_text import ADVICE, Columns, text_table
from analysis.farms.pricing import FarmResult, PricedFarm
from analysis.farms.results import TurbineEnergy
from analysis.wind.profiles import RECOMMENDED

STEPS: Columns = [
    ("Loss", "name", ""),
    ("Share", "share", "z.2%"),
    ("MWh lost", "lost_mwh", "z,.0f"),
    ("MWh left", "left_mwh", ",.0f"),
]
METRES: Columns = [("East m", "east", "z.0f"), ("North m", "north", "z.0f")]
DEGREES: Columns = [("Latitude", "latitude", ".6f"), ("Longitude", "longitude", ".6f")]
ENERGIES: Columns = [
    ("Mean m/s", "mean_speed", ".2f"),
    ("Gross MWh", "gross_mwh", ",.0f"),
    ("Wakes", "wake_loss", "z.1%"),
    ("P50 MWh", "p50_mwh", ",.0f"),
]
BUDGET: Columns = [
    ("Uncertainty", "name", ""),
    ("Of speed", "speed", ".1%"),
    ("Of energy", "energy", ".1%"),
]
BUDGET_NAMES = {
    "year_to_year": "The coming years",
    "record_length": "The record's length",
    "measurement": "Measurement",
    "height": "Height",
    "wakes": "Wakes",
    "total": "Together",
}
MONTHS: Columns = [
    ("Month", "month", "d"),
    ("P50 MWh", "energy", ",.0f"),
    ("Share", "share", ".1%"),
]


def farm_json(result: FarmResult) -> dict[str, Any]:
    """Return a farm's figures for programs. Energies are MWh a year, and losses are fractions."""
    net, farm, calendar = result.net, result.net.farm, result.net.farm.calendar
    return {
        "name": result.name,
        "wind_source": str(farm.source),
        "rated_mw": farm.rated_power / 1000,
        "gross_mwh": farm.gross,
        "after_wakes_mwh": farm.after_wakes,
        "wake_loss": farm.wake_loss,
        "heat_loss": farm.heat_loss,
        "other_losses": net.assumptions.loss,
        **{f"{level}_mwh": getattr(net, level) for level in ("p10", "p50", "p75", "p90")},
        "capacity_factor": net.capacity_factor,
        "air_density": farm.air_density,
        "prevailing_direction": farm.prevailing,
        "least_spacing_m": farm.least_spacing,
        "thrust_estimated": farm.thrust_estimated,
        "waterfall": _waterfall(net),
        "uncertainty": asdict(farm.budget) | {"parts": farm.budget.parts},
        "turbines": [_turbine(one, net) for one in farm.turbines],
        "sectors": [
            {
                "direction": one.direction,
                "share": one.share,
                "gross_mwh": one.gross,
                "wake_loss": one.wake_loss,
            }
            for one in farm.sectors
        ],
        "calendar": calendar and asdict(calendar),
        "past_months": [
            {
                "month": months.written(one.month),
                "net_mwh": one.energy and one.energy * net.kept,
                "coverage": one.coverage,
            }
            for one in farm.past_months
            if not months.is_jalali(one.month)
        ],
        "prospect": net.prospect,
        "currency": net.assumptions.currency,
        "connection_cost": net.grid_cost,
        "km_to_grid": result.connected and result.connected.km_to_grid,
        "economics": _economics(net),
        "cost_p50": net.cost_of_energy(net.p50),
        "cost_p90": net.cost_of_energy(net.p90),
        "caveats": [str(caveat) for caveat in farm.caveats],
        "notes": [str(note) for note in farm.notes],
    }


def farm_text(result: FarmResult) -> Iterator[RenderableType]:
    """Everything is `Text`, so that a name in a file is never read as markup."""
    net, farm = result.net, result.net.farm
    yield Text(result.name, "bold")
    yield from map(Text, summary_lines(net))
    place = METRES if farm.turbines[0].latitude is None else DEGREES
    is_mixed = len({one.model for one in farm.turbines}) > 1
    named = [("Turbine", "name", ""), *[("Model", "model", "")] * is_mixed]
    speeds, energies = vars(farm.budget.speed), farm.budget.parts | {"total": farm.budget.total}
    budget = [
        {"name": name, "speed": speeds.get(key), "energy": energies[key]}
        for key, name in BUDGET_NAMES.items()
    ]
    by_month = [
        {"month": month, "energy": share * net.p50, "share": share}
        for month, share in enumerate(farm.calendar.gregorian.months if farm.calendar else [], 1)
    ]
    tables: list[tuple[Columns, list[dict[str, Any]]]] = [
        (STEPS, _waterfall(net)),
        ([*named, *place, *ENERGIES], [_turbine(one, net) for one in farm.turbines]),
        (BUDGET, budget),
        (MONTHS, by_month),
    ]
    for columns, rows in tables:
        if rows:
            yield text_table(columns, (SimpleNamespace(**row) for row in rows), RECOMMENDED)
    yield from (Text(f"Caveat: {caveat}", "yellow") for caveat in farm.caveats)
    yield from (Text(f"Note: {note}") for note in farm.notes)


def summary_lines(net: PricedFarm) -> Iterator[str]:
    """The farm, its yield with the wind's source, and its cost."""
    farm, prices = net.farm, net.assumptions
    models = [f"{one.model} at {one.hub_height:g} m" for one in farm.turbines]
    listed = ", ".join(f"{models.count(model)} × {model}" for model in dict.fromkeys(models))
    apart = f", at least {farm.least_spacing:,.0f} m apart" if farm.least_spacing else ""
    yield f"{farm.rated_power / 1000:,.4g} MW: {listed}{apart}."
    yield (
        f"P50 {net.p50:,.0f} MWh a year, a net capacity factor of {net.capacity_factor:.1%}. "
        f"P75 {net.p75:,.0f}, P90 {net.p90:,.0f}. Wind: {farm.source}."
    )
    yield (
        f"Gross {farm.gross:,.0f} MWh in air of {farm.air_density:.3f} kg/m³. Wakes take "
        f"{farm.wake_loss:z.1%}. Most energy comes from {round(farm.prevailing) % 360}°."
    )
    yield ADVICE[net.prospect]
    likely, low = net.cost_of_energy(net.p50), net.cost_of_energy(net.p90)
    if net.case_to_show and likely and low:
        yield (
            f"A MWh costs {likely:,.0f} {prices.currency} at P50 and {low:,.0f} at P90, by "
            f"indicative costs ({prices.source}), {100 * prices.terms.rate:g}% and "
            f"{prices.terms.years} years, with nothing added for a line to the grid."
        )


def _economics(net: PricedFarm) -> dict[str, Any] | None:
    if (case := net.case) is None:
        return None
    levels = {"p50": case.p50, "p90": case.p90}
    appraised = {level: own and appraisal_json(own) for level, own in levels.items()}
    return {"capital": case.capital, "running_cost": case.running_cost, **appraised}


def _waterfall(net: PricedFarm) -> list[dict[str, Any]]:
    return [
        {
            "kind": step.kind,
            "name": step.item.name if step.item else step.kind.capitalize(),
            "share": step.share,
            "lost_mwh": step.lost,
            "left_mwh": step.left,
        }
        for step in net.waterfall()
    ]


def _turbine(one: TurbineEnergy, net: PricedFarm) -> dict[str, Any]:
    energies = ("gross", "after_wakes", "after_heat")
    fields = {f"{key}_mwh" if key in energies else key: own for key, own in vars(one).items()}
    return fields | {"wake_loss": one.wake_loss, "p50_mwh": net.net_of(one)}
