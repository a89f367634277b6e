"""Rows that are marked, misdated, repeated or misplaced, from the file to the figures."""

import pytest

from analysis.stored.assessor import Assessor
from analysis.wind.profiles import RECOMMENDED
from stations.checks import checked_record
from stations.entry import editing
from stations.flags import Flag
from stations.ingest import load_now
from stations.ingest.preview import preview
from stations.models import Observation, Upload
from tests.cases import CASES
from tests.stations.files import at, counted, loaded, received, row, station, stored, text, undone
from windsite.core.translation import translated

LAYOUTS = CASES / "data" / "layouts"
ISD = '"STATION","DATE","WND"\n"40829099999","2020-01-01T00:00:00","090,1,N,0160,{}"\n'


@pytest.fixture
def zabol(db):
    return station("40829", latitude=31.09, longitude=61.54)


def said(messages):
    return " ".join(map(translated, messages))


def usable(town):
    record = checked_record(town)
    return record.speed[record.usable].tolist()


def test_ghcnh_finds_zabol_and_its_errors_stay_flagged(zabol):
    upload = load_now(LAYOUTS / "GHCNh_IRU040829-1_2023.psv.gz")
    assert not upload.unknown_stations.exists()
    assert (checked_record(zabol).flags & Flag.IN_ARCHIVE.value > 0).sum() == 29
    assert counted(upload)["flagged"] >= 29


def test_the_archives_mark_follows_its_speed(zabol, data_entry):
    loaded(ISD.format(3))
    assert usable(zabol) == []
    own = loaded(text(row(0, 6, code="40829")), "own.csv")
    assert usable(zabol) == [6]
    undone(own)
    editing.enter(zabol, {at(0): {"direction": 100.0}}, data_entry)
    assert usable(zabol) == []
    editing.enter(zabol, {at(0): {"speed": 6.0}}, data_entry)
    assert usable(zabol) == [6]
    editing.revert(Observation.objects.get(), data_entry)
    assert usable(zabol) == []
    editing.review(Observation.objects.all(), Observation.Review.CLEARED, data_entry)
    assert usable(zabol) == [16]


def test_a_number_that_has_gone_to_another_station_is_not_trusted(zabol):
    header = "STATION|DATE|Latitude|Longitude|wind_speed|wind_speed_Quality_Code\n"
    far = loaded(header + "IRU00040829|2020-01-01T00:00:00|29.6|52.5|5|1\n")
    assert "has the number of Town 40829, but lies 883 km" in far.error_text  # by pyproj's sphere
    assert counted(loaded(header + "IRU040829-2|2020-01-01T00:00:00|31.33|61.48|5|1\n"))["stored"]


def test_typing_errors_in_years_change_no_coverage(db):
    towns = [station(code) for code in ("40821", "40745", "40766")]
    for town in towns:
        loaded(text(*(row(n, 2 + n % 7, code=town.code) for n in range(3000))), town.code)
    upload = loaded((LAYOUTS / "typo_years.csv").read_text())
    assert counted(upload) == {"read": 5, "stored": 1, "rejected": 4}
    # As the release would have stored it.
    Observation.objects.create(station=towns[1], time=at(0).replace(year=2029), speed=5)
    first, *others = (Assessor(town).assess(RECOMMENDED) for town in towns)
    for result in others:
        assert result.quality.by_check == {"stray_date": 1}
        assert (result.first, result.last) == (at(0), at(2999))
        assert (result.whole.coverage, result.verdict) == (first.whole.coverage, first.verdict)


def test_a_stray_mean_is_left_out_with_a_note(db):
    town = station()
    months = [(1905, 1), *((2005 + n // 12, 1 + n % 12) for n in range(36))]
    loaded("year,month,speed (m/s)\n" + "".join(f"{y},{m},4\n" for y, m in months), station="A")
    result = Assessor(town).assess(RECOMMENDED)
    assert (result.first.year, "the first of 1905-01-01" in said(result.notes)) == (2005, True)


def test_a_correction_is_stored_and_other_repeats_are_warned_of(db):
    station("OIZB")
    upload = loaded((LAYOUTS / "metar_correction.txt").read_text(), month="2024-03")
    assert sum(stored("speed")) / 48 == pytest.approx(4.9837, abs=1e-4)
    assert (counted(upload)["duplicate"], upload.warnings) == (8, [])
    clashing = text(row(0, 5, code="OIZB"), row(0, 9, code="OIZB"))
    assert "another speed or direction: 1" in said(preview(received(clashing)).warnings)
    assert "another speed or direction: 1" in said(loaded(clashing).warnings)


def test_a_file_loaded_twice_is_noticed_and_its_undo_says_what_remains(db, data_entry_client):
    station()
    content = text(row(0, 5), row(1, 6))
    first = loaded(content, "a.csv")
    assert "loaded before, as “a.csv”" in said(preview(received(content, "b.csv")).warnings)
    second = loaded(content, "b.csv")

    def page(upload):
        undone(upload)
        return data_entry_client.get(f"/admin/stations/upload/{upload.pk}/change/").text

    shown = page(first)
    assert "2 rows of its period remain, because other files hold them: b.csv" in shown
    assert "Its rows were taken out" not in shown
    assert "Its rows were taken out" in page(second)


def test_a_settled_preview_forgets_its_refusal_and_speaks_of_fields(db, data_entry_client):
    station()
    upload = loaded("station,time,speed\nA,2020-01-01 03:00,5\n")
    address = f"/admin/stations/upload/{upload.pk}/change/"
    refused = data_entry_client.get(address).text
    assert "Give it with “Unit of speed”: m/s" in refused
    assert "--unit" not in refused
    settled = data_entry_client.post(address, {f"{upload.pk}-unit": "kt"}, follow=True).text
    assert "does not state the unit" not in settled
    assert Upload.objects.get().state == "draft"


def test_a_file_that_the_release_took_can_be_read_again_for_an_undo(db):
    station()
    rows = [row(n, 5, n + 1) for n in range(8)]
    old = loaded(text(*rows), direction_unit="degrees")
    Upload.objects.filter(pk=old.pk).update(options={})
    undone(loaded(text(row(0, 9)), "later.csv"))
    assert stored("speed", "direction")[0] == (5, 1)


def test_an_impossible_speed_cannot_be_cleared_even_if_it_was(db, data_entry):
    town = station()
    loaded(text(row(0, 500), row(1, 5)))
    assert editing.review(Observation.objects.filter(speed=500), 2, data_entry) == 0
    Observation.objects.update(review=Observation.Review.CLEARED)
    assert usable(town) == [5]


def test_meteostat_is_credited_with_the_figures_and_on_every_page(db, viewer_client):
    town = station()
    loaded("year,month,day,hour,wspd,wspd_source\n2020,1,1,3,18,metar\n", station="A")
    assert "CC BY 4.0" in said(Assessor(town).assess(RECOMMENDED).notes)
    assert "Meteostat" in viewer_client.get("/").text
