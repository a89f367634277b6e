"""Readings written in random dialects come back the same, and damage never gives a traceback."""

import csv
import datetime as dt
import gzip
import io
import random
from contextlib import suppress

import jdatetime
import pytest

from stations.readers.places import read_places
from stations.readers.types import COLUMNS
from tests.stations.readers.outcome import KNOT
from tests.stations.readers.samples import HEAD, METEOSTAT, ROWS, TAB, isd_line, metars, xlsx
from windsite.core.messages import Refusal

PERSIAN = {"date": "تاریخ", "time": "ساعت", "speed": "سرعت باد", "direction": "جهت باد"}
PERSIAN |= {"station": "ایستگاه", "gust": "حداکثر سرعت باد", "year": "سال", "month": "ماه"}
PERSIAN |= {"day": "روز"}
UNITS = {"m/s": 1, "kt": KNOT, "km/h": 1 / 3.6, "mph": 0.44704, "متر بر ثانیه": 1, "نات": KNOT}
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "jalali"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]


class Dialect:
    def __init__(self, chance):
        self.pick = pick = chance.choice
        self.separator, self.mark = pick(",;\t|"), pick(".,/")
        self.unit, self.date, self.clock = pick(list(UNITS)), pick(DATES), pick(CLOCKS)
        self.offset = pick([0, 210, -300])
        self.encoding = pick(["utf-8", "utf-8-sig", "utf-16", "cp1256"])
        self.case = pick([str.lower, str.upper, str.title, PERSIAN.get])
        self.digits = pick(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"])
        self.missing, self.calm = pick(["", "-", "NA", "-999"]), pick(["0", "calm"])
        self.time_columns = pick([["date"], ["date", "time"], ["year", "month", "day", "time"]])
        self.columns = ["station", *self.time_columns, "speed", "direction", "gust"]
        chance.shuffle(self.columns)

    @property
    def options(self):
        """One Persian word among English ones is too little to detect Windows-1256 by."""
        is_hidden = self.encoding == "cp1256" and self.case != PERSIAN.get
        return {"encoding": "cp1256"} if is_hidden else {}

    def header(self):
        zone = {0: "UTC", 210: "+03:30", -300: "UTC-5"}[self.offset]
        extras = {"speed": f" ({self.unit})", self.time_columns[-1]: f" ({zone})"}
        return [self.case(name) + extras.get(name, "") for name in self.columns]

    def row(self, time, speed, direction):
        local = time + dt.timedelta(minutes=self.offset)
        day = jdatetime.date.fromgregorian(date=local.date()) if self.date == "jalali" else local
        date = day.strftime("%Y/%m/%d" if self.date == "jalali" else self.date)
        clock = local.strftime(self.clock)
        cells = {"station": "40829", "time": clock, "gust": "30"}
        cells |= {"year": day.year, "month": day.month, "day": day.day}
        cells["date"] = date if "time" in self.columns else f"{date} {clock}"
        cells["direction"] = self.calm if speed == 0 else direction
        cells["speed"] = self.missing
        if speed is not None:
            cells["speed"] = f"{speed / UNITS[self.unit]:.5f}".replace(".", self.mark)
        digits = "0123456789" if self.encoding == "cp1256" else self.digits
        return [
            str(cells[name]).translate(str.maketrans("0123456789", digits)) for name in self.columns
        ]

    def written(self, readings):
        rows = [self.row(*reading) for reading in readings]
        rows.insert(len(rows) // 2, self.pick([[], self.header(), [""] * len(self.columns)]))
        title = self.pick([[], [["Wind report"], []], [["Printed by", "the office"]]])
        footer = self.pick([[], [[], ["Source: the provincial office"]]])
        text = io.StringIO()
        quoting = self.pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        ending = self.pick(["\n", "\r\n", "\r"])
        writer = csv.writer(text, delimiter=self.separator, quoting=quoting, lineterminator=ending)
        writer.writerows([*title, self.header(), *rows, *footer])
        # Windows-1256 has only the Arabic form of this letter.
        content = text.getvalue().replace("ی", "ي").encode(self.encoding)
        return self.pick([bytes, gzip.compress])(content)


def made_up(chance):
    start = dt.datetime(chance.randint(1990, 2025), chance.randint(1, 12), chance.randint(11, 27))
    return [
        (
            start + dt.timedelta(hours=3 * step),
            chance.choice([None, 0, *range(1, 25)]),
            10 * (step + 1),
        )
        for step in range(24)
    ]


@pytest.mark.parametrize("seed", range(70))
def test_readings_come_back_from_any_dialect(load, seed):
    chance = random.Random(seed)
    readings = made_up(chance)
    dialect = Dialect(chance)
    got = load(dialect.written(readings), **dialect.options)
    assert (got.rejects, set(got.rows.station)) == ([], {"40829"})
    assert got.times == [f"{time:%Y-%m-%d %H:%M}" for time, _, _ in readings]
    assert got.rows.dtypes.astype(str).to_dict() == COLUMNS
    assert got["speed"] == [speed for _, speed, _ in readings]
    assert got["direction"] == [None if speed == 0 else angle for _, speed, angle in readings]


def mangled(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(content) + 1)
        junk = [b"", b'"', b"\n", b",", b"\0", b"-", b"9" * 30, "²۵".encode(), chance.randbytes(3)]
        content[start : start + chance.choice([0, 1, 5, 40, 10**6])] = chance.choice(junk)
    return bytes(content)


WHOLE_FILES = [
    isd_line("3201N00511", "ADDMA1101301095611OC101201") * 3,
    "2018 01 01 03  -139  -206 -9999     0    51     2 -9999 -9999\n" * 3,
    'STATION,DATE,WND,TMP\n1,2021-01-01T03:00:00,"320,1,N,0051,1","-0012,1"\n',
    METEOSTAT + "2024,3,4,0,90,metar,36,isd_lite\n2024,3,4,1,9,metar,7,dwd_mosmix\n",
    "TOA5,a\nTIMESTAMP,WS,Dir\nTS,m/s,Deg\n,Avg,WVc\n2024-03-04 03:10:00,5,90\n",
    "AAXX 04064\n40700 32960 03210 11012 21050 39561=\n40703 32960 03299 00105\n10215=\n",
    "2024/03/01 00:00\n" + metars(29, 1),
    HEAD + "calm;3\n<2;5\n2-4;900\n4-6;100\n>6;1\n",
    TAB.format(offset=0),
    "year,month,mean wind (m/s)\n2005,1,3.4\n2005,2,4.0\n",
    xlsx({"wind": ROWS}),
]


@pytest.mark.parametrize("seed", range(12))
def test_damage_gives_a_refusal_or_counted_rejects(load, seed):
    chance, survivors = random.Random(seed), 0
    dialects = [Dialect(chance) for _ in range(6)]
    written = [(one.written(made_up(chance)), one.options) for one in dialects]
    for whole, options in [*((whole, {}) for whole in WHOLE_FILES), *written]:
        content = whole.encode() if isinstance(whole, str) else whole
        load(content, allow_undated=True, **options)  # whole, it is never refused
        with suppress(Refusal):
            got = load(mangled(content, chance), allow_undated=True, **options)
            assert got.file.frequencies or (len(got.rows) and not (got.rows.speed < 0).any())
            assert all(reject.line > 0 and str(reject.reason) for reject in got.rejects)
            survivors += 1
    assert survivors


def test_one_damaged_row_costs_no_other(load):
    rows = [f"2024-03-{day} 00:00,{day},90".encode() for day in range(11, 31)]
    for junk in (b"", b"-", b"9" * 30, b"\0", "²۵".encode()):
        damaged = [*rows[:9], junk + rows[9][6:], *rows[10:]]
        got = load(b"\n".join([b"time,speed (m/s),direction", *damaged]))
        assert got["speed"] == [day for day in range(11, 31) if day != 20]
        assert [reject.line for reject in got.rejects] == [11]


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_station_list_gives_stations_or_a_refusal(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "stations"
    table = (
        "code,name,lat,lon,elevation\n40829,Zabol,31°05'N,61.5,489\n40856,Zahedan,29.5,60.9,1370\n"
    )
    points = '{"features": [{"properties": {"name": "A"}, "geometry": {"type": "Point", '
    survivors = 0
    for whole in [table, points + '"coordinates": [61.5, 31]}}]}'] * 20:
        path.write_bytes(whole.encode())
        assert read_places(path).stations  # whole, it is never refused
        path.write_bytes(mangled(whole.encode(), chance))
        with suppress(Refusal):
            stations = read_places(path).stations
            assert all(station.code for station in stations)
            survivors += bool(stations)
    assert survivors
