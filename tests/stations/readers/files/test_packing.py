"""Encodings, archives, workbooks and limits."""

import bz2
import datetime as dt
import gzip
import io
import tracemalloc

import pytest
import xlwt

from stations.readers import read
from stations.readers.files import limits, sources
from tests.stations.readers.samples import ROWS, xlsx, zipped
from windsite.core.messages import Refusal

TEXT = "station,time,speed (m/s)\nA,2025-03-14 03:00,5\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Zürich", code) for code in ("cp1252", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
    + [("زابل", code) for code in ("cp1256", "utf-16-le", "utf-8")],
)
def test_encodings(load, name, encoding):
    assert load(TEXT.replace("A", name).encode(encoding))["station"] == [name]


def test_a_given_encoding_reads_past_a_damaged_byte(load):
    content = "station,time,speed (m/s),remark\nزابل,2025-03-14 03:00,5,caf".encode() + b"\xe9\n"
    assert load(content, encoding="utf-8")["station"] == ["زابل"]


def test_one_persian_word_may_be_too_little_to_detect_and_is_then_not_guessed(load):
    text = "Printed by the office\nstation,time,speed (نات),gust\nA,2025-03-14 03:00,10,30\n"
    with pytest.raises(Refusal, match="unit"):
        load(text.encode("cp1256"))
    assert load(text.encode("cp1256"), encoding="windows-1256")["speed"] == [10 * 1852 / 3600]


def test_names_that_cannot_be_decoded_stay_apart(load):
    content = (TEXT.replace("A", "زابل") + "سراب,2025-03-14 03:00,6\n").encode("cp1256")
    assert len(set(load(content, encoding="utf-8").rows.station)) == 2


@pytest.mark.parametrize("name", ["klingon", "zlib", "\0"])
def test_an_unknown_encoding_is_refused(load, name):
    with pytest.raises(Refusal, match="not a text encoding"):
        load(TEXT, encoding=name)


def test_a_day_of_meteomanz_saved_again_by_excel_reads_the_same(load, shared):
    text = (shared / "data/iran/daily/2023-07-15.csv").read_text(encoding="utf-8")
    whole, saved = load(text).rows, load(text.encode("cp1252", "replace")).rows
    assert whole.direction.count() > 300 and whole.temperature.count() > 300
    assert saved.equals(whole)


def test_packing_is_told_by_content(load):
    assert load(gzip.compress(TEXT.encode()))["speed"] == [5]
    files = {"a/2.csv": TEXT.replace("A", "B"), "a/1.gz": gzip.compress(TEXT.encode())}
    got = load(zipped(files | {"readme.txt": "From the office.", "__MACOSX/._1": "\0\5"}))
    assert got["station"] == ["A", "B"] and "passed over: readme.txt" in got.notes


def test_workbooks_give_their_dates_as_dates(load):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("wind")
    formats = {dt.date: "DD/MM/YYYY", dt.time: "hh:mm"}
    for line, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str=formats.get(type(cell), "General"))
            sheet.write(line, column, cell, style)
    book.save(content)
    for workbook in (content.getvalue(), xlsx({"wind": ROWS})):
        got = load(workbook)
        assert (got.times, got["speed"], got["line"]) == (["2025-03-04 03:00"], [5.5], [4])


def test_sheets_with_the_same_dates_are_stations_and_others_are_one_record(load):
    def sheet(year):
        return [["time", "speed (m/s)"], [f"{year}-03-14 03:00", 5], [f"{year}-03-14 06:00", 6]]

    assert set(load(xlsx({"Ahar": sheet(2024), "Yazd": sheet(2024)})).rows.station) == {
        "Ahar",
        "Yazd",
    }
    assert set(load(xlsx({"2023": sheet(2023), "2024": sheet(2024)})).rows.station) == {""}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TEXT.encode() * 50)[:-12], "damaged or cut short"),
        (zipped({"a.csv": TEXT})[:-30], "damaged or cut short"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "workbook is damaged"),
        (b"Rar!\x1a\x07\x00", "RAR"),
        (bz2.compress(b"wind"), "bzip2"),
        (b"%PDF-1.7\n\x00\x93\xff\n", "not a known format"),
    ],
    ids=range(7),
)
def test_what_cannot_be_unpacked_is_refused(load, content, cause):
    with pytest.raises(Refusal, match=cause):
        load(content)


@pytest.mark.parametrize(
    ("limit", "value", "content", "cause"),
    [
        ("FILE_BYTES", 10, TEXT, "larger than the limit"),
        ("UNPACKED_BYTES", 1000, gzip.compress(TEXT.encode() * 100), "larger than the limit"),
        ("UNPACKED_BYTES", 1000, zipped({"a": TEXT * 100}), "larger than the limit"),
        ("PACKED_FILES", 1, zipped({"a": TEXT, "b": TEXT}), "more files"),
        ("LINES", 1000, TEXT * 50_000, "more rows"),
        ("COLUMNS", 2, TEXT, "more columns"),
        ("LINE_LENGTH", 22, TEXT, "Line 1 is longer"),
        ("SHEET_CELLS", 10, xlsx({"wind": ROWS}), "more cells"),
    ],
    ids=range(8),
)
def test_input_past_a_limit_is_refused_before_any_row_is_read(
    tmp_path, monkeypatch, limit, value, content, cause
):
    path = tmp_path / "wind"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(Refusal, match=cause):
        read(path)


def test_memory_stays_flat_as_a_file_grows(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_CHARACTERS", 100_000)
    day = "".join(f"2025-03-14 {hour:02}:00,5,{'remark' * 20}\n" for hour in range(24))

    def peak(days):
        path = tmp_path / "wind.csv"
        path.write_text("time,speed (m/s),remark\n" + day * days)
        tracemalloc.start()
        try:
            assert sum(len(batch.rows) for batch in read(path).batches) == 24 * days
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(1500) < 1.3 * peak(150)


def test_line_numbers_hold_across_blocks_and_quoted_line_breaks(load, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_CHARACTERS", 50)
    rows = [f'2025-03-14 {hour:02}:00,{hour},"a\nb"' for hour in range(20)]
    got = load("\r\n".join(["time,speed (m/s),remark", *rows]))
    assert (got["line"], got["speed"]) == (list(range(2, 42, 2)), list(range(20)))


def test_a_reject_names_its_packed_file(load):
    got = load(zipped({"a.csv": TEXT, "b.csv": TEXT + "B,never,5\n"}))
    assert [(reject.line, reject.text) for reject in got.rejects] == [(3, "b.csv: B, never, 5")]
