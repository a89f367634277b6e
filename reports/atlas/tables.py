"""The wind atlas's tables, for pages, CSV files and the report."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.atlas.climate import Climate, centres
from analysis.atlas.exposure import Exposure
from analysis.models.siting import StandardWind
from analysis.siting.sites import ASSESSED_AT, Outcome, Prediction
from analysis.siting.sources import Source
from analysis.wind.costs import Match
from reports.comparing.order import by_power
from reports.formatting import formats, labels
from reports.tables import columns, economics, turbines
from reports.tables.base import (
    Cell,
    Column,
    Table,
    Value,
    attributes,
    badge,
    change,
    exact,
    figure,
    share,
)


def ranked(rows: Sequence[StandardWind]) -> list[StandardWind]:
    """The strongest first, and those with no figure last."""
    return sorted(rows, key=lambda row: by_power(row, row.station.code))


def ranking(rows: Sequence[StandardWind], marked_station: int | None = None) -> Table:
    rows = ranked(rows)
    return Table(
        _("Ranking at 40 m over level, open ground"),
        [
            Column(_("Station")),
            exact(_("Rank")),
            Column(_("Surroundings")),
            columns.speed(_("At the anemometer")),
            share(_("Effect of the surroundings"), signed=True),
            columns.speed(),
            columns.power(),
            columns.shape(),
            columns.scale(),
        ],
        [
            [
                Cell(str(row.station), reverse("station", args=[row.station_id])),
                None if row.power_density is None else rank,
                _basis(row),
                *attributes(row, "measured_speed exposure_effect mean_speed power_density k c"),
            ]
            for rank, row in enumerate(rows, 1)
        ],
        _(
            "Every station's wind as it would be over a roughness length of 0.03 m, in standard "
            "air and over all hours. It compares districts, and is not the wind at the station. "
            "Where the surroundings are not described, their effect is still in the figures."
        )
        + " "
        + _(
            "The figures at 40 m come from fitted distributions, whose k and c describe the "
            "windy hours."
        ),
        next((place for place, row in enumerate(rows) if row.station_id == marked_station), None),
    )


def _basis(row: StandardWind) -> str:
    basis = str(row.get_basis_display())
    return _("%(basis)s, with caveats") % {"basis": basis} if row.has_cautions else basis


def station_sectors(source: Source) -> Table:
    return _sectors(
        _("Corrections by sector"),
        source.measured.climate,
        source.exposure,
        _(
            "What the surroundings do to the wind at the anemometer; the method takes each effect "
            "out. The change of roughness is measured against level ground of the upwind "
            "roughness. A positive turning is clockwise."
        ),
    )


def site_sectors(prediction: Prediction) -> Table:
    return _sectors(
        _("Climate by sector at %(height)s m") % {"height": formats.plain(ASSESSED_AT)},
        prediction.climate,
        prediction.exposure,
        _("The shares are of all hours, and the rest are calm. The corrections are included."),
    )


def _sectors(title: str, climate: Climate, exposure: Exposure, note: str) -> Table:
    factors = (exposure.roughness_factor, exposure.shelter_factor, exposure.terrain_factor)
    return Table(
        title,
        [
            exact(_("Direction"), "°"),
            share(_("Share of hours"), 1),
            columns.shape(),
            columns.scale(),
            figure(_("Upwind roughness"), _("m"), 4),
            share(_("Change of roughness"), 1, signed=True),
            share(_("Shelter"), 1, signed=True),
            share(_("Terrain"), 1, signed=True),
            change(_("Turning"), "°", 1),
            share(_("Ruggedness index"), 1),
        ],
        [
            [
                float(direction),
                float(climate.frequency[j]),
                *(
                    float(parameter[j]) if climate.occupied[j] else None
                    for parameter in (climate.shape, climate.scale)
                ),
                exposure.roughness[j],
                *(factor[j] - 1 for factor in factors),
                exposure.turning[j],
                exposure.ruggedness[j] if exposure.ruggedness else None,
            ]
            for j, direction in enumerate(centres(climate.sectors))
        ],
        note,
    )


def sites(outcomes: Sequence[Outcome], source: Source) -> Table:
    """The station itself is the last row, so that sites are compared by one method."""
    figures = "mean_speed power_density operating_hours"
    rows: list[list[Cell | Value]] = []
    codes = (each.prediction.assumptions.currency for each in outcomes if each.prediction)
    for number, outcome in enumerate(outcomes, 1):
        prediction = outcome.prediction
        assessed, best = (prediction.assessed, prediction.match) if prediction else (None, None)
        name = f"{formats.plain(number)}. {outcome.site}"
        rows.append(
            [
                Cell(
                    name, reverse("candidate_site", args=[outcome.site.pk]), remark=_remark(outcome)
                ),
                *attributes(prediction, "distance elevation"),
                *attributes(assessed, figures),
                badge(assessed.resource_class if assessed else None),
                *attributes(best, "turbine p50"),
                _cost(best) if best else None,
            ]
        )
    if source.refusal is None:
        own = source.figures_at(ASSESSED_AT)
        place: list[Cell | Value] = [_("The station itself"), 0, source.elevation]
        rows.append([*place, *attributes(own, figures), badge(own.resource_class), *[None] * 3])
    return Table(
        _("Candidate sites at %(height)s m") % {"height": formats.plain(ASSESSED_AT)},
        [
            Column(_("Candidate site")),
            figure(_("Distance"), _("km"), 1),
            figure(_("Elevation"), _("m")),
            columns.speed(),
            columns.power(),
            columns.hours(),
            columns.resource_class(),
            Column(_("Best turbine")),
            figure("P50", _("MWh a year"), 0, "exceedance"),
            economics.cost_columns(next(codes, ""))[0],
        ],
        rows,
        _(
            "The station's row differs from its verdict, because the wind-atlas method allows for "
            "the surroundings and for the stability of the air, and a height law does not."
        ),
    )


def _cost(match: Match) -> Value:
    return match.cost_p50 if match.is_worth_costing else str(labels.PROSPECTS[match.prospect])


def _remark(outcome: Outcome) -> str:
    if outcome.prediction:
        return _("with caveats") if outcome.prediction.warnings else ""
    return _("no result") if outcome.refusal else _("waiting")


def site_heights(prediction: Prediction) -> Table:
    figures = "height k c mean_speed power_density operating_hours"
    return Table(
        _("By height"),
        [
            columns.height(),
            columns.shape(),
            columns.scale(),
            columns.speed(),
            columns.power(),
            columns.hours(),
            columns.resource_class(),
        ],
        [[*attributes(row, figures), badge(row.resource_class)] for row in prediction.heights],
        _("k and c describe the windy hours. The station's calms are calms here too."),
        prediction.heights.index(prediction.assessed),
    )


def site_turbines(prediction: Prediction) -> Table:
    return turbines.yields(prediction.yields, prediction.assumptions)
