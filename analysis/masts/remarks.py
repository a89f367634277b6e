"""The notes and doubts that come with a mast's survey."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from analysis.masts.levels import Combined
from analysis.masts.results import MastFigures
from stations.readers.files.text import excerpt
from stations.records import Floats, Mask, Times
from stations.sensors import SPEED, Logged, MastDescription, Sensor, Span, named, within
from windsite.core.messages import Message, message

NOTABLE_ICING = 0.01  # of the rows
ODD_MONTH = 1.8  # times the wind of the months beside it; knots are 1.94 times m/s


def on_odd_sensors(names: list[str]) -> Iterator[Message]:
    """Warn of sensors that their neighbours contradict."""
    if names:
        yield message(
            "These sensors disagree with their neighbours, and are left out: %(names)s. Check "
            "their columns, heights, units and calibrations.",
            names=_listed(names),
        )


def why_no_wind(mast: MastDescription, odd: list[str]) -> Message:
    """The reason that no cup can be used."""
    cups = [sensor for sensor in mast.sensors if sensor.kind == SPEED and sensor.in_use]
    if rivals := [cup.name for cup in cups if cup.name in odd]:
        return message(
            "The cups %(names)s disagree, and nothing shows which is right. Check their columns, "
            "heights, units and calibrations, or leave the wrong one out.",
            names=_listed(rivals),
        )
    if not cups:
        return message(
            "No column is known to be an anemometer's. Describe the sensors, as in an IEA Task 43 "
            "file, or say what a column holds with --column, as in “Ch4 = speed 80 m”."
        )
    if not any(cup.height for cup in cups):
        return message(
            "The heights of %(names)s cannot be told from their names. Describe the sensors, as in "
            "an IEA Task 43 file, or say what a column holds with --column, as in "
            "“Ch4 = speed 80 m”.",
            names=_listed(cup.name for cup in cups),
        )
    return message("No anemometer has a valid reading. Check its columns and the cleaning.")


def doubts(figures: MastFigures, top: Combined) -> Iterator[Message]:
    """Return what speaks against the shear, the top cup or the cleaning."""
    if figures.shear.exponent is None:
        yield message("The shear could not be measured: it takes wind at two heights well apart.")
    elif not -0.05 <= figures.shear.exponent <= 0.5:
        yield message(
            "A shear exponent of %(exponent).2f is hard to believe. Check each cup's height.",
            exponent=figures.shear.exponent,
        )
    if len(top.cups) == 1 and top.cups[0].sensor.bearing is not None:
        yield message("The top cup has no pair, so any shadow of the tower is still in its speeds.")
    proposed = [span for span in figures.spans if span.state == "proposed"]
    minutes = sum((span.end - span.start).total_seconds() for span in proposed) / 60
    if minutes > NOTABLE_ICING * np.isfinite(top.speed).sum() * (figures.interval_minutes or 0):
        yield message(
            "Periods that may be icing, and still count until they are reviewed: %(count)d.",
            count=len(proposed),
        )


def odd_months(time: Times, speed: Floats) -> Iterator[Message]:
    """Warn of months whose speeds stand out, which is how a change of unit within a file shows."""
    valid = ~np.isnan(speed)
    months, own, rows = np.unique(
        time[valid].astype("M8[M]"), return_inverse=True, return_counts=True
    )
    is_full = rows > rows.max() / 2
    means = (np.bincount(own, speed[valid]) / rows)[is_full]
    beside = np.fmax(np.append(means[1:], np.nan), np.insert(means[:-1], 0, np.nan))
    for month, mean, usual in zip(months[is_full], means, beside, strict=True):
        if mean > ODD_MONTH * usual > 0:
            yield message(
                "The wind of %(month)s is %(ratio).1f times that of the months beside it. Check "
                "its unit.",
                month=str(month),
                ratio=float(mean / usual),
            )


def notes(
    logged: Logged, mast: MastDescription, decided: Sequence[Span], stray: Mask
) -> Iterator[Message]:
    """Return what was assumed, and what could not be used."""
    sensors = [one for one in mast.sensors if one.in_use]
    if stray.any():
        yield message(
            "Rows dated far from all others, such as %(day)s, are left out: %(count)d.",
            day=str(logged.time[stray][0])[:10],
            count=int(stray.sum()),
        )
    if undated := [
        one.name for one in sensors if _has_rows_outside_its_dates(logged, one, sensors)
    ]:
        yield message(
            "Some readings lie outside the dates of their sensor's settings, and are not used: "
            "%(names)s.",
            names=_listed(undated),
        )
    if mast.utc_offset is None:
        yield message(
            "The logger's time zone is not stated, so its clock was taken for UTC. If it is not, "
            "the hours of the day are wrong, and a reference fits less well."
        )
    if mast.stamps_at_end is None:
        yield message(
            "It is not stated whether a stamp starts or ends its period. Start was assumed."
        )
    if lost := [one.name for one in sensors if one.kind == SPEED and not one.height]:
        yield message(
            "These cups have no height, and are not used: %(names)s.", names=_listed(lost)
        )
    if absent := [
        one.name for one in sensors if not {s.mean for s in one.settings} & {*logged.columns}
    ]:
        yield message("The readings have no column for %(names)s.", names=_listed(absent))
    columns = [column.casefold() for column in logged.columns]
    if strangers := sorted(
        text
        for text in {span.sensor for span in decided}
        if not (named(text, mast.sensors) or any(c.startswith(text.casefold()) for c in columns))
    ):
        yield message(
            "The cleaning names sensors that the mast lacks: %(names)s.", names=_listed(strangers)
        )


def _has_rows_outside_its_dates(logged: Logged, sensor: Sensor, every: list[Sensor]) -> bool:
    for column in {setting.mean for setting in sensor.settings} & logged.columns.keys():
        unused = ~np.isnan(logged.columns[column])
        for setting in (
            s for one in every for s in one.settings if one is sensor or s.mean == column
        ):
            unused[within(logged.time, setting.start, setting.end)] = False
        if unused.any():
            return True
    return False


def _listed(names: Iterable[str]) -> str:
    return excerpt(", ".join(names), 200)
