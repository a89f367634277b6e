"""An outlook for a person at a terminal. What weakens it comes first."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from analysis.downscaling.results import Climate, Figure, Outlook, Validation


def outlook_text(outlook: Outlook) -> Iterator[RenderableType]:
    yield from (Text(f"Caveat: {caveat}", "yellow") for caveat in outlook.caveats)
    settings = outlook.settings
    method = (
        f"{settings.grouping.capitalize()} regression on {', '.join(outlook.predictors)}"
        if outlook.method == "regression"
        else "Quantile delta mapping"
    )
    yield Text(
        f"{method}, calibrated on {settings.calibration}, validated on {settings.validation}.",
        "bold",
    )
    if outlook.screening:
        yield _table(
            ["Predictor", "r", "p", "Partial r", "p", "Used"],
            (
                [
                    one.name,
                    *(f"{value:.3f}" for value in (one.r, one.p, one.partial_r, one.partial_p)),
                    "yes" if one.name in outlook.predictors else "",
                ]
                for one in outlook.screening
            ),
        )
    yield from _validation(outlook.validation)
    if outlook.baseline:
        yield from _climates(outlook, outlook.baseline)
    yield from (Text(f"Note: {note}") for note in outlook.notes)


def _validation(validation: Validation) -> Iterator[Table]:
    scores = {"Daily": validation, "  climatology": validation.climatology}
    if monthly := validation.monthly:
        scores |= {"Monthly means": monthly, "  climatology ": monthly.climatology}
    yield _table(
        ["Validation (m/s)", "Bias", "MAE", "MSE", "RMSE", "MAPE %", "Nash–Sutcliffe"],
        (
            [
                name,
                *map(_number, (s.bias, s.mae, s.mse, s.rmse)),
                _number(s.mape, 1),
                _number(s.nse),
            ]
            for name, s in scores.items()
        ),
    )
    series = {
        "Observed": validation.observed,
        "Simulated": validation.simulated,
        "Uncorrected": validation.uncorrected,
    }
    yield _table(
        ["Daily means", "Mean", "Deviation", "Median", "95%", "Mean cube", "Lag-1 r"],
        (
            [
                name,
                *(_number(v, 2) for v in (d.mean, d.std, d.quantiles[50], d.quantiles[95])),
                _number(d.mean_cube, 1),
                _number(d.autocorrelation, 2),
            ]
            for name, d in series.items()
            if d
        ),
    )


def _climates(outlook: Outlook, baseline: Climate) -> Iterator[RenderableType]:
    named = [("Observed", outlook.observed)] if outlook.observed else []
    named += [("Baseline", baseline)]
    named += [(one.name, period) for one in outlook.scenarios for period in one.periods]
    yield Text("Changes are from the model's baseline, with the 5% to 95% range of the members.")
    yield _table(
        ["Mean speed", "Years", "m/s", "Change", "Beyond chance"],
        (
            [
                name,
                str(one.years),
                f"{one.mean_speed.value:.2f}",
                _change(one.mean_speed),
                _sure(one),
            ]
            for name, one in named
        ),
    )
    if baseline.assessed:
        yield _table(
            [
                f"At {baseline.assessed.height:g} m",
                "Years",
                "k",
                "c",
                "W/m²",
                "Change",
                "Hours",
                "Class",
            ],
            (
                [
                    name,
                    str(one.years),
                    f"{row.k.value:.2f}",
                    f"{row.c.value:.2f}",
                    f"{row.power_density.value:,.0f}",
                    _change(row.power_density),
                    f"{row.operating_hours.value:,.0f}",
                    row.resource_class,
                ]
                for name, one in named
                if (row := one.assessed)
            ),
        )


def _sure(climate: Climate) -> str:
    return "" if climate.chance_change is None else "yes" if climate.beyond_chance else "no"


def _change(figure: Figure) -> str:
    if figure.change is None:
        return ""
    if figure.low == figure.high:
        return f"{figure.change:+z.1%}"
    return f"{figure.change:+z.1%} ({figure.change_low:+z.1%} to {figure.change_high:+z.1%})"


def _number(value: float | None, places: int = 3) -> str:
    return "–" if value is None else f"{value:z.{places}f}"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """Cells are `Text`, so that a file's name is never read as markup."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="right" if place else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    return table
