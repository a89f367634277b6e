"""What the functions of `import windsite` return: an assessment that suits a notebook."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields, replace
from html import escape
from typing import Any, Self

import pandas as pd

from analysis.command_output.as_json import station_json
from analysis.command_output.as_text import summary_lines
from analysis.command_output.mast import mast_json
from analysis.files import FileStation
from analysis.wind.costs import Match, match_of
from analysis.wind.results import Assessment, Period
from windsite.core.messages import Refusal, for_python

PERIODS = ("months", "seasons", "years", "year_months")
TABLES = (*PERIODS, "heights", "yields", "fits", "steps", "hours", "sectors")


@dataclass(repr=False, kw_only=True)
class Result(Assessment):
    """One station's assessment, with its name and the counts of the rows that were read."""

    name: str
    station: FileStation = field(compare=False)

    @classmethod
    def of(cls, name: str, station: FileStation, assessment: Assessment) -> Self:
        result = cls(**vars(assessment), name=name, station=station)
        result.caveats = list(map(for_python, assessment.caveats))
        result.notes = list(map(for_python, [*station.notes, *assessment.notes]))
        result.no_verdict = assessment.no_verdict and for_python(assessment.no_verdict)
        return result

    @property
    def best_match(self) -> Match | None:
        """The turbine with the cheapest energy among those that are strong enough."""
        return match_of(self)

    def to_frame(self, table: str = "months") -> pd.DataFrame:
        """Return one of `TABLES`. Its first column becomes the index."""
        if table not in TABLES:
            known = ", ".join(TABLES)
            raise Refusal("%(option)s must be one of %(known)s.", option="table", known=known)
        frame = pd.DataFrame(self._rows(table))
        return frame.set_index(frame.columns[0]) if len(frame) else frame

    def to_dict(self) -> dict[str, Any]:
        """Return what `windsite assess --json` or `windsite mast --json` prints for the station."""
        plain = Assessment(**{one.name: getattr(self, one.name) for one in fields(Assessment)})
        whole = station_json(self.name, replace(self.station, notes=[]), plain)
        return mast_json(whole, plain) if self.mast else whole

    def __repr__(self) -> str:
        return "\n".join([self._title, *summary_lines(self.station, self), *self._caveats])

    def _repr_html_(self) -> str:
        rows: list[tuple[str, object]] = [("No verdict", self.no_verdict)]
        if verdict := self.verdict:
            rows = [
                (f"Class at {verdict.height:g} m", verdict.resource_class),
                ("Power density", f"{verdict.power_density:,.1f} W/m²"),
                ("Mean speed", f"{verdict.mean_speed:.2f} m/s"),
                ("Operating hours", f"{verdict.operating_hours:,.0f} a year"),
                ("Confidence", verdict.confidence + ", provisional" * verdict.provisional),
            ]
        if base := self.base_period:
            rows.append(("Base period", f"{base.first} to {base.last}"))
        if match := self.best_match:
            factor = f"net capacity factor {match.capacity_factor:.1%}"
            rows.append(("Best match", f"{match.turbine}, {factor}"))
        rows.append(
            ("Anemometer", f"{self.anemometer_height:g} m" + " (assumed)" * self.height_assumed)
        )
        rows += [("Caveat", caveat) for caveat in self.caveats]
        body = "".join(f"<tr><th>{name}</th><td>{escape(str(v))}</td></tr>" for name, v in rows)
        return f"<table><caption>{escape(self._title)}</caption>{body}</table>"

    @property
    def _title(self) -> str:
        return f"{self.name}, profile {self.profile.key}"

    @property
    def _caveats(self) -> list[str]:
        return [f"Caveat: {caveat}" for caveat in self.caveats]

    def _rows(self, table: str) -> list[dict[str, Any]]:
        if table in PERIODS:
            return [_period(period) for period in getattr(self, table)]
        if table == "sectors":
            rose = self.description.rose
            columns = (
                (rose.directions, rose.shares, rose.energy_shares, rose.mean_speeds) if rose else ()
            )
            names = ("direction", "share", "energy_share", "mean_speed")
            return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
        nested: dict[str, list[Any]] = {
            "heights": self.whole.heights if self.whole else [],
            "hours": self.description.hours,
        }
        return [
            _scalars(row) for row in (nested[table] if table in nested else getattr(self, table))
        ]


class Summary:
    """A result whose attributes are the keys of its command's JSON. A list of rows is a table."""

    def __init__(self, printed: dict[str, Any], lines: Iterable[str]) -> None:
        self._printed, self._lines = printed, list(lines)
        vars(self).update(printed)

    def to_dict(self) -> dict[str, Any]:
        """Return what its command prints with --json."""
        return self._printed

    def to_frame(self, table: str) -> pd.DataFrame:
        """Return one of its lists of rows."""
        lists = {key: rows for key, rows in self._printed.items() if isinstance(rows, list)}
        known = [key for key, rows in lists.items() if all(isinstance(r, dict) for r in rows)]
        if table not in known:
            raise Refusal(
                "%(option)s must be one of %(known)s.", option="table", known=", ".join(known)
            )
        return pd.DataFrame(lists[table])

    def __repr__(self) -> str:
        return "\n".join(self._lines)


def _period(period: Period) -> dict[str, Any]:
    """Return a period's figures at the verdict's height, and then those at the anemometer."""
    observed = ("mean_speed", "std", "calm_share", "power_density")
    return {
        "period": period.key,
        **(_scalars(period.assessed) if period.assessed else {}),
        "readings": period.readings,
        "coverage": period.coverage,
        **{f"anemometer_{name}": getattr(period, name) for name in observed},
    }


def _scalars(row: Any) -> dict[str, Any]:
    return {
        name: value for name, value in asdict(row).items() if not isinstance(value, list | dict)
    }
