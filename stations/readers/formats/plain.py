"""Any table with a header that names a time and a wind speed."""

import math
import re
from dataclasses import replace

import pyarrow.compute as pc

from stations.readers.files.cells import Cells, cell_at, with_cells
from stations.readers.files.numbers import parse_number
from stations.readers.files.tables import Table
from stations.readers.files.text import excerpt, fold
from stations.readers.masts import channels, references
from stations.readers.times.stamps import TIME_ROLES
from stations.readers.types import (
    NoSpeeds,
    NoWind,
    ReadingOptions,
    SeveralSpeeds,
    WholeMast,
    WindFile,
)
from stations.readers.units import (
    scale_in,
    settle_unit,
    speed_unit_in,
    to_celsius,
    to_hectopascals,
)
from stations.readers.wind import components
from stations.readers.wind.columns import (
    Header,
    direction_column,
    gust_column,
    one_speed,
    refuse_hidden_gusts,
    speed_column,
)
from stations.readers.wind.header_rows import find_header
from stations.readers.wind.headers import height_in, is_bare_value, says_mean, words
from stations.readers.wind.heights import at_height
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from stations.readers.wind.stacked import unstack
from stations.readers.wind.time_columns import stated_order, stated_zone, time_columns, zone_column
from windsite.core.messages import Refusal, message


def read(table: Table, options: ReadingOptions) -> WindFile:
    return read_layout(describe(find_header(table, options), options), options)


def describe(
    header: Header,
    options: ReadingOptions,
    usual_unit: str | None = None,
    meanings: channels.Meanings | None = None,
) -> Layout:
    """The layout that a header's names give."""
    if options.holds == "mast":
        return channels.describe(header, options, usual_unit, meanings or {})
    if options.holds == "reference":
        options = references.at_the_top(header, options)
        layout = references.one_component(header, options)
        return references.placed(layout or _one_wind(header, options, usual_unit or "m/s"), header)
    try:
        return _one_wind(header, options, usual_unit)
    except SeveralSpeeds as refusal:
        if options.anemometer_height or not channels.looks_like_a_mast(header, meanings):
            raise
        raise WholeMast(
            "%(cause)s This is a mast's file: `windsite mast` takes all its sensors.",
            cause=refusal.message,
        ) from refusal


def _one_wind(header: Header, options: ReadingOptions, usual_unit: str | None) -> Layout:
    columns = _columns(header, options)
    names = {role: header.names[column] for role, column in columns.items()}
    speed, times = columns["speed"], {r: c for r, c in columns.items() if r in TIME_ROLES}
    stack = unstack(header, columns, options)
    chunks = with_cells(stack.chunks, _with_row_units)
    height, direction_scale = header.height(speed), _direction_scale(names.get("direction", ""))
    if "northward" in columns:
        chunks, direction_scale = with_cells(stack.chunks, components.as_speed_and_direction), 1.0
        height = components.height_of(names["speed"]) or height
        usual_unit = "m/s" if components.is_of_a_model(names["speed"]) else usual_unit
        note = message(
            "Speeds and directions were worked out from “%(east)s” and “%(north)s”.",
            east=names["speed"],
            north=names["northward"],
        )
        header.notes.append(note)
    elif height and not height_in(names["speed"]):
        note = message(
            "The anemometer's height was read as %(height)g m. If that is wrong, give "
            "--anemometer-height.",
            height=height,
        )
        header.notes.extend([] if options.anemometer_height else [note])
    described = f"{names['speed']} {stack.speed.label} {stack.speed.unit}"
    if stack.speed.label and (own_unit := speed_unit_in(described)):
        unit = settle_unit(own_unit, options.unit)
    else:
        unit = stated_unit(header, speed, options, usual_unit)
    return Layout(
        "table",
        chunks,
        unit,
        header=header.written,
        titles=header.titles,
        zone=stated_zone(header, times),
        usual_order=stated_order(names.get("date", "")),
        says_mean=says_mean(described),
        height=stack.speed.height or height,
        speed_scale=scale_in(f"{names['speed']} {stack.speed.label}".strip()),
        gust_unit=speed_unit_in(names.get("gust", "")),
        direction_scale=direction_scale,
        to_celsius=_to_celsius(header, columns.get("temperature")),
        to_hectopascals=to_hectopascals(names.get("pressure", "")),
        notes=header.notes,
    )


def _columns(header: Header, options: ReadingOptions) -> dict[str, int]:
    wind = _wind_columns(header, options)
    speed = wind["speed"]
    times = time_columns(header, options.time_column)
    # A column headed DD may be the day, and must not also be taken for the direction.
    others = replace(header, names=list(header.names))
    for column in times.values():
        others.names[column] = ""
    has_direction = wind.keys() & {"direction", "northward"}
    by_role = {
        "direction": None if has_direction else direction_column(others, speed),
        "gust": gust_column(others, speed),
        "unit": _unit_column(header, speed),
        **{r: next(iter(header.with_role(r)), None) for r in ("temperature", "pressure", "height")},
        **zone_column(header, times),
        **_station_columns(header),
        **(header.present(**references.POSITION) if options.holds == "reference" else {}),
    }
    return {role: column for role, column in by_role.items() if column is not None} | wind | times


def _wind_columns(header: Header, options: ReadingOptions) -> dict[str, int]:
    """The speed, and what else it takes to read it. With components, it is the eastward one."""
    asked, height = options.speed_column, options.anemometer_height
    values = [column for column, name in enumerate(header.names) if is_bare_value(name)]
    is_stacked = (
        values and header.with_role("quantity") and {*header.with_role("speed")} <= {*values}
    )
    if is_stacked and not (asked and header.fitting(asked)):
        speed = one_speed(header, dict.fromkeys(values), None)
        stack = {"speed": speed or values[0], "quantity": header.with_role("quantity")[0]}
        return stack | header.chosen(replace(options, speed_column=None))
    if "speed" in (chosen := header.chosen(options)):
        components.refuse_one_alone(header, chosen["speed"])
        return chosen
    pairs = components.pairs(header)
    measured = {header.height(column) for column in header.with_role("speed")}
    levels = {column: components.height_of(header.names[column]) for column in pairs}
    if options.holds == "reference" and not header.with_role("direction"):
        measured -= set(levels.values())  # the components give the direction too
    if pairs and (not measured or (height in set(levels.values()) - measured - {None})):
        if len(candidates := at_height(levels, height)) > 1:
            raise Refusal(
                "There are wind components at several heights: %(columns)s. Choose one with "
                "--anemometer-height.",
                columns=header.listed(candidates),
            )
        return {"speed": candidates[0], "northward": pairs[candidates[0]]}
    speed = speed_column(header, height)
    if speed is None:
        raise no_wind(header)
    refuse_hidden_gusts(header, speed)
    return chosen | {"speed": speed}


def _to_celsius(header: Header, column: int | None) -> tuple[float, float]:
    if column is None:
        return to_celsius("")
    numbers = [n for n in map(parse_number, set(header.sample(column))) if n > -math.inf]
    is_kelvin = numbers and all(200 < number < 330 for number in numbers)
    has_decimals = any(number % 1 for number in numbers)  # whole ones may be tenths of °C
    return to_celsius("K" if is_kelvin and has_decimals else header.names[column])


def _direction_scale(name: str) -> float | None:
    if re.search(r"\brad(?:ians?)?\b|رادیان", words(name)):
        return 180 / math.pi
    return 10.0 if re.search(r"\btens\b|10s|ده درجه", fold(name)) else None


def _unit_column(header: Header, speed: int) -> int | None:
    """Of the columns of units, the next after the speed that holds no other quantity's."""
    fitting = [
        column
        for column in header.with_role("unit")
        if not (cells := set(header.sample(column)))
        or any(map(speed_unit_in, cells))
        or column == speed + 1
        or header.with_role("quantity")
    ]
    return min(fitting, key=lambda column: (column < speed, abs(column - speed)), default=None)


def _with_row_units(cells: Cells) -> Cells:
    """A column of units may change anywhere, so each speed takes its own along."""
    if "unit" not in cells:
        return {}
    is_number = pc.match_substring_regex(cells["speed"], r"\p{Nd}\s*$")
    joined = pc.binary_join_element_wise(cells["speed"], cells["unit"], " ")
    return {"speed": pc.if_else(is_number, joined, cells["speed"])}


def no_wind(header: Header) -> NoWind:
    if peaks := header.with_role("gust"):
        return NoSpeeds(
            "There is no column of wind speed, only gusts or maxima (%(columns)s), which would "
            "overstate the wind. Export the data again with the mean wind speed.",
            columns=header.listed(peaks),
        )
    if parts := [c for c, name in enumerate(header.names) if components.is_of_a_model(name)]:
        return NoSpeeds(
            "There is no wind speed, only one component (%(column)s). Export the data with both.",
            column=header.names[parts[0]],
        )
    return NoSpeeds(
        "There is no wind speed among the columns (%(columns)s). Export the data again with the "
        "wind, or name its column with --speed-column.",
        columns=header.listed(),
    )


def _station_columns(header: Header) -> dict[str, int]:
    """The code identifies a station, and its name does where there is no code."""
    codes = [column for column in header.with_role("station") if header.sample(column)]
    codes.sort(key=lambda column: not header.sample(column)[0].isdigit())
    names = [column for column in header.with_role("name") if header.sample(column)]
    # A column that starts empty may be filled further down.
    columns = codes[:1] + names + codes[1:] or header.with_role("station")[:1]
    return dict(zip(("station", "name"), columns, strict=False))


def stated_unit(
    header: Header, speed: int, options: ReadingOptions, usual: str | None = None
) -> str:
    """The unit in the column's name, in its cells, in a column of units, or in a title."""
    if unit := speed_unit_in(header.names[speed]):
        return settle_unit(unit, options.unit)
    own = _unit_column(header, speed)
    for column in [speed] if own is None else [speed, own]:
        units = {speed_unit_in(cell) for cell in set(header.sample(column))} - {None}
        if units:
            return settle_unit(min(map(str, units)), options.unit)
    titles = [t for t in header.titles if re.search(r"wind|speed|unit|باد|سرعت|واحد", fold(t))]
    above = [row.cells for row in header.table.head if row.line == header.line - 1]
    titles += [cell_at(cells, speed) for cells in above]  # a row of units over the names
    unit = speed_unit_in(" ; ".join(titles))
    if scaled := next((t for t in titles if speed_unit_in(t) and scale_in(t) != 1), None):
        raise Refusal(
            "A line above the header speaks of tenths: “%(text)s”. Put the unit in the speed "
            "column's name, as in “speed (0.1 m/s)”.",
            text=excerpt(scaled, 100),
        )
    if unit and not options.unit:
        header.notes.append(
            message("The unit, %(unit)s, was taken from the lines above the header.", unit=unit)
        )
    # A title that gives a threshold, such as "calm below 1 kt", does not bind the option.
    binding = not any(
        re.search(r"calm|threshold|ارام", fold(t)) for t in titles if speed_unit_in(t)
    )
    return settle_unit(unit if binding else None, options.unit, unit or usual)
